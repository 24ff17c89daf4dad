//! Comparisons of two texts, and reports that are drawn only if somebody looks.

use nearkin::internal::report;
use nearkin::{Check, Document, Result};
use pyo3::prelude::*;
use pyo3::types::{PyString, PyType};

use crate::call::run;
use crate::errors::{OrRaise, json};
use crate::options::Checking;
use crate::rows::Text;

/// `str()` gives the page.
#[pyclass(frozen)]
pub struct Report(Check);

#[pymethods]
impl Report {
    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        py.detach(|| report::check::page(&self.0)).or_raise()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, (String,))> {
        Ok((py.get_type::<PyString>(), (self.__str__(py)?,)))
    }
}

pub fn with_report(check: Check) -> Result<(String, Report)> {
    Ok((json(&check)?, Report(check)))
}

#[pyfunction]
pub fn compare(py: Python<'_>, text: Text, source: Text, options: Checking) -> PyResult<(String, Report)> {
    run(py, |_| {
        let (text, source) = (Document::new("Checked text", text.0), Document::new("source", source.0));
        let comparison = nearkin::compare(&text, &source, &options.into())?;
        Ok((json(&comparison)?, Report(comparison.into_check())))
    })
}
