//! The standard systems as system files.

use crate::answer::Answer;
use crate::arguments::{Command, Family, Request};
use crate::failure::Failure;
use escalier::order::AnyOrder;
use escalier::text::{FieldVisitor, HeaderOptions};
use escalier::{Domain, DynamicRing, SystemFile, systems};

pub fn system(request: &Request, command: &Command) -> Result<Answer, Failure> {
    if request.equations.is_some() && request.family != Family::Quadrics {
        return Err(Failure::Usage("only random quadrics take --equations".into()));
    }
    let names: Vec<String> = (1..=request.size).map(|number| format!("x{number}")).collect();
    let generator = Generator { request, names: &names, order: &command.order, seed: command.seed };
    let header = HeaderOptions::new().variables(names.join(",")).field(&request.field);
    Ok(SystemFile::from_bytes_with("", &header)?.visit(generator)??)
}

struct Generator<'a> {
    request: &'a Request,
    names: &'a [String],
    order: &'a AnyOrder,
    seed: u64,
}

impl FieldVisitor for Generator<'_> {
    type Output = escalier::Result<Answer>;

    fn visit<D: Domain>(self, field: D) -> Self::Output {
        let (ring, Request { family, size, equations, .. }) =
            (DynamicRing::with(field, self.order.clone(), self.names)?, self.request);
        let system = match family {
            Family::Cyclic => systems::cyclic(&ring),
            Family::Katsura => systems::katsura(&ring),
            Family::Eco => systems::eco(&ring),
            Family::Noon => systems::noon(&ring),
            Family::Reimer => systems::reimer(&ring),
            Family::Quadrics => systems::random_quadrics(&ring, equations.unwrap_or(*size) as usize, self.seed).0,
        };
        Ok(Answer::system(&ring, &system))
    }
}
