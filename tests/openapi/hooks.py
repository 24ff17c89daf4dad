"""A form has no types: a number or null that is sent for a text field arrives as valid text."""

import re

import schemathesis

TEXT_FIELD_RETYPED = re.compile(
    r"- violates `type` at /properties/(?!file|source|ignore)\w+ \(was string, became \w+\)"
)


@schemathesis.hook
def filter_failure(context, failure, case, response):
    violations = re.findall(r"- violates .*", failure.message)
    is_valid_as_sent = case.media_type == "multipart/form-data" and all(map(TEXT_FIELD_RETYPED.fullmatch, violations))
    return not (violations and is_valid_as_sent)
