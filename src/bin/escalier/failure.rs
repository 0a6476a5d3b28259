//! Why the command gives no answer, as a message and a status.

use crate::monitor::{Monitor, say};
use escalier::{Error, Stop};
use serde_json::{Map, Value, json};
use std::any::Any;

pub enum Failure {
    Library(Error),
    /// Infinitely many solutions, and what to do about it.
    Dimension(Error, String),
    Usage(String),
    File(String),
    /// The question was sound, and has no answer of the kind asked for.
    NoAnswer(String),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

/// A field's arithmetic cannot return errors, so that of rational functions panics past a limit. This gives the error
/// back, if a panic is of that kind.
pub fn passed_limit(panic: &(dyn Any + Send)) -> Option<Error> {
    let message = panic.downcast_ref::<String>()?;
    if *message == Error::ExponentOverflow.to_string() {
        return Some(Error::ExponentOverflow);
    }
    message.strip_prefix(&Error::Limit(String::new()).to_string()).map(|limit| Error::Limit(limit.into()))
}

impl Failure {
    /// Prints to standard error, and returns the status.
    pub fn report(&self, as_json: bool, monitor: Option<&Monitor>) -> u8 {
        let (kind, status) = self.kind();
        let mut message = match self {
            Self::Library(error @ Error::PositiveDimension { .. }) => {
                format!("{error}; `solve --any` looks for one point")
            }
            Self::Dimension(error, advice) => format!("{error}{advice}"),
            Self::Library(error) => error.to_string(),
            Self::Usage(message) | Self::File(message) | Self::NoAnswer(message) => message.clone(),
        };
        if let (Self::Library(Error::Stopped(_)), Some(monitor)) = (self, monitor) {
            message = format!("{message}, {}", monitor.reach());
        }
        if !as_json {
            say(&format!("escalier: {message}"));
            return status;
        }
        let mut error = json!({ "kind": kind, "status": status, "message": message });
        match self {
            Self::Library(Error::Parse(place)) => {
                (error["line"], error["column"]) = (place.line().into(), place.column().into())
            }
            Self::Library(Error::PositiveDimension { dimension, is_lower_bound, .. })
            | Self::Dimension(Error::PositiveDimension { dimension, is_lower_bound, .. }, _) => {
                error[if *is_lower_bound { "dimension_at_least" } else { "dimension" }] = (*dimension).into();
            }
            _ => {}
        }
        let mut document = Map::from_iter([("error".into(), error)]);
        document.insert("rounds".into(), monitor.map_or(json!([]), Monitor::rounds_as_json));
        if let Some(monitor) = monitor {
            monitor.add_warnings(&mut document);
        }
        say(&Value::from(document).to_string());
        status
    }

    fn kind(&self) -> (&'static str, u8) {
        match self {
            Self::Usage(_) => ("usage", 2),
            Self::File(_) | Self::Library(Error::Journal(_)) => ("file", 2),
            Self::NoAnswer(_) => ("no-answer", 3),
            Self::Library(Error::Parse(_)) => ("parse", 2),
            Self::Library(Error::Limit(_) | Error::ExponentOverflow) => ("limit", 2),
            Self::Library(Error::PositiveDimension { .. }) | Self::Dimension(..) => ("dimension", 3),
            Self::Library(Error::Stopped(Stop::Time(_))) => ("time", 3),
            Self::Library(Error::Stopped(Stop::Memory(_))) => ("memory", 3),
            Self::Library(Error::Stopped(Stop::Degree(_))) => ("degree", 3),
            Self::Library(Error::Stopped(_) | Error::CheckFailed(_)) => ("no-answer", 3),
            Self::Library(_) => ("usage", 2),
        }
    }
}
