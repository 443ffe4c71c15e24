//! Cutline's errors as Python's exceptions.

use cutline::Error;
use pyo3::PyErr;
use pyo3::exceptions::{PyOSError, PyValueError};

/// An `OSError` of the usual kind for a file, and a `ValueError` for all else.
pub fn exception(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    match &error {
        Error::Io { path, cause, .. } => match cause.raw_os_error() {
            Some(number) if cfg!(unix) => {
                let words = cause.to_string().replace(&format!(" (os error {number})"), "");
                PyOSError::new_err((number, words, path.clone().into_os_string()))
            }
            _ => std::io::Error::new(cause.kind(), error.to_string()).into(),
        },
        _ => PyValueError::new_err(with_keywords(&error.to_string())),
    }
}

/// A text with each flag spelled as its keyword: `--ub-factor` as `ub_factor`, and `--format ubc` as `format="ubc"`.
pub fn with_keywords(text: &str) -> String {
    let mut pieces = text.split("`--");
    let mut respelled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (code, rest) = piece.split_at(piece.find('`').unwrap_or(piece.len()));
        let (flag, value) = code.split_once(' ').unwrap_or((code, ""));
        let value = match value {
            "" => String::new(),
            _ if value.starts_with(char::is_lowercase) => format!("={value:?}"),
            _ => format!("={value}"),
        };
        respelled += &format!("`{}{value}{rest}", flag.replace('-', "_"));
    }
    respelled
}
