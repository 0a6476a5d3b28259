//! The standard systems as system files.

use crate::answer::Answer;
use crate::arguments::{Command, Family, Request};
use crate::failure::Failure;
use crate::models::Model;
use escalier::field::AnyField;
use escalier::text::HeaderOptions;
use escalier::{DynamicRing, Polynomial, SystemFile, systems};

type Standard = DynamicRing<AnyField>;

/// The standard systems are dense, and grow quickly.
const MAX_VARIABLES: u32 = 100;

pub fn system(request: &Request, command: &Command) -> Result<Answer, Failure> {
    if request.equations.is_some() && request.family != Family::Quadrics {
        return Err(Failure::Usage("only random quadrics take --equations".into()));
    }
    let names: Vec<String> = (1..=request.size).map(|number| format!("x{number}")).collect();
    let header = HeaderOptions::new().variables(names.join(",")).field(&request.field);
    let field = SystemFile::from_bytes_with("", &header)?.field()?;
    let equations = request.equations.unwrap_or(request.size) as usize;
    let family: &dyn Fn(&Standard) -> Vec<Polynomial<Standard>> = match request.family {
        Family::Cyclic => &systems::cyclic,
        Family::Katsura => &systems::katsura,
        Family::Eco => &systems::eco,
        Family::Noon => &systems::noon,
        Family::Reimer => &systems::reimer,
        Family::Quadrics => &|ring| systems::random_quadrics(ring, equations, command.seed).0,
        Family::Mimc | Family::Poseidon | Family::Rescue | Family::Griffin | Family::Anemoi => {
            let model = Model::new(request, field.clone(), command.seed)?;
            return Ok(Answer::equations(&field, &model.names, &model.equations));
        }
    };
    if request.alpha.or(request.width).or(request.free).is_some() {
        return Err(Failure::Usage("only permutations take --alpha, --width and --free".into()));
    }
    if request.size > MAX_VARIABLES {
        return Err(Failure::Usage(format!("a standard system has at most {MAX_VARIABLES} variables")));
    }
    let ring = DynamicRing::with(field, command.order.clone(), names)?;
    Ok(Answer::system(&ring, &family(&ring)))
}
