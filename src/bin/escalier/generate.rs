//! The standard systems as system files.

use crate::answer::Answer;
use crate::arguments::{Command, Family, Request};
use crate::failure::Failure;
use escalier::text::HeaderOptions;
use escalier::{DynamicRing, SystemFile, systems};

pub fn system(request: &Request, command: &Command) -> Result<Answer, Failure> {
    if request.equations.is_some() && request.family != Family::Quadrics {
        return Err(Failure::Usage("only random quadrics take --equations".into()));
    }
    let names: Vec<String> = (1..=request.size).map(|number| format!("x{number}")).collect();
    let header = HeaderOptions::new().variables(names.join(",")).field(&request.field);
    let field = SystemFile::from_bytes_with("", &header)?.field()?;
    let ring = DynamicRing::with(field, command.order.clone(), names)?;
    let equations = request.equations.unwrap_or(request.size) as usize;
    let system = match request.family {
        Family::Cyclic => systems::cyclic(&ring),
        Family::Katsura => systems::katsura(&ring),
        Family::Eco => systems::eco(&ring),
        Family::Noon => systems::noon(&ring),
        Family::Reimer => systems::reimer(&ring),
        Family::Quadrics => systems::random_quadrics(&ring, equations, command.seed).0,
    };
    Ok(Answer::system(&ring, &system))
}
