"""The page of `nearkin-query profile`."""

import json

import pytest

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def corpus(tmp_path):
    """A chain of documents, each of which starts 15 words after the last."""
    words = [f"word{number}" for number in range(400)]
    documents = [{"id": f"{MARKUP}{n}", "text": " ".join(words[15 * n : 15 * n + 203])} for n in range(12)]
    (tmp_path / "corpus.jsonl").write_text("".join(json.dumps(document) + "\n" for document in documents))


@pytest.fixture
def show(page, nearkin, tmp_path, corpus):
    """Opens the page of a profile, and gives the same profile's JSON."""

    def run(*arguments):
        profile = json.loads(nearkin("query", "profile", *arguments, "--json", "--html", "profile.html"))
        page.goto((tmp_path / "profile.html").as_uri())
        return profile

    return run


def section(page, title):
    return page.locator("section", has=page.get_by_role("heading", name=title))


def test_the_page_shows_the_json_and_loads_nothing(page, show):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    profile = show("corpus.jsonl")
    assert len(requests) == 1
    assert page.locator("dd").all_inner_texts()[:2] == ["12", f"{profile['words']:,}"]
    listed = section(page, "Frequent shingles").locator("td:last-child").all_inner_texts()
    assert listed == [shingle["text"] for shingle in profile["frequent_shingles"]]
    bar = section(page, "Document lengths").locator("svg rect")
    assert bar.text_content() == "128 to 255 words: 12 documents"
    assert bar.bounding_box()["height"] > 100


def test_a_chain_has_its_curve_and_a_warning_in_which_ids_stay_text(page, show, nearkin):
    nearkin("index", "add", "--index", "corpus.idx", "corpus.jsonl")
    profile = show("--index", "corpus.idx")
    chains = section(page, "Chains")
    assert chains.locator("circle").count() == len(profile["chains"]["within"])
    assert f"unlike documents: {MARKUP}0 and" in chains.locator(".notice.warning").inner_text()
    assert page.locator("img").count() == 0


def test_names_items_and_phrases_stay_text_and_fit_a_phone(page, show, tmp_path):
    name = f"{MARKUP}{'long' * 30}.txt"
    (tmp_path / name).write_text(f"{MARKUP}\n{'x' * 500}\n{MARKUP}\n")
    page.set_viewport_size({"width": 360, "height": 700})
    show(name, "corpus.jsonl", "--unit", "set", "--count", MARKUP)
    for title in ["Frequent shingles", "Phrases asked for", "What the inputs share"]:
        assert MARKUP in section(page, title).inner_text()
    assert page.locator("img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
