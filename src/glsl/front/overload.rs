//! Choosing among the overloads of a function (GLSL 4.10 §6.1).

use super::Compiler;
use super::operator::Conversion;
use crate::builtin::{functions, gather, texture};
use crate::ir::{Direction, FunctionId};
use crate::language::{ALWAYS, DOUBLES, GPU_SHADER_5, IMPLICIT_CONVERSIONS, Since, since};
use crate::preprocess::Token;
use crate::shader::Parameter;
use crate::source::{Result, fail};
use crate::types::{Stage, Type};

#[derive(Clone, Copy)]
pub(super) enum Target {
    User(FunctionId),
    BuiltIn(functions::Body),
    Texture(texture::Form),
    Gather(gather::Form),
    Ftransform,
}

pub(super) struct Candidate {
    pub parameters: Vec<Parameter>,
    pub since: Since,
    pub target: Target,
}

/// Which implicit conversions an attempt to match overloads allows.
#[derive(Clone, Copy, PartialEq)]
enum Allowed {
    None,
    ToFloating,
    All,
}

impl Candidate {
    /// How each argument would be passed, if it can be.
    fn conversions(&self, arguments: &[Type]) -> impl Iterator<Item = Option<Conversion>> {
        self.parameters.iter().zip(arguments).map(|(parameter, argument)| match parameter.direction {
            Direction::In => Conversion::between(argument, &parameter.ty),
            Direction::Out => Conversion::between(&parameter.ty, argument),
            Direction::InOut => (parameter.ty == *argument).then_some(Conversion::Exact),
        })
    }

    fn takes(&self, arguments: &[Type], allowed: Allowed) -> bool {
        let allows = |conversion| match conversion {
            None => false,
            Some(Conversion::Exact) => true,
            Some(Conversion::ToUnsigned) => allowed == Allowed::All,
            Some(_) => allowed != Allowed::None,
        };
        self.parameters.len() == arguments.len() && self.conversions(arguments).all(allows)
    }

    pub fn takes_exactly(&self, arguments: &[Type]) -> bool {
        self.takes(arguments, Allowed::None)
    }

    /// Whether some argument converts better than it does for `other`, and none worse.
    fn is_better_than(&self, other: &Candidate, arguments: &[Type]) -> bool {
        use Conversion::*;
        let is_better = |ours, theirs| match (ours, theirs) {
            _ if ours == theirs => false,
            (Some(Exact), _) | (Some(IntegerToFloat), Some(IntegerToDouble)) => true,
            _ => ours == Some(FloatToDouble) && theirs != Some(Exact),
        };
        let pairs = || self.conversions(arguments).zip(other.conversions(arguments));
        pairs().any(|(ours, theirs)| is_better(ours, theirs)) && !pairs().any(|(ours, theirs)| is_better(theirs, ours))
    }

    fn is_declared(&self) -> bool {
        matches!(self.target, Target::User(_))
    }

    fn types(&self) -> impl Iterator<Item = &Type> {
        self.parameters.iter().map(|parameter| &parameter.ty)
    }
}

fn describe<'t>(name: &str, types: impl Iterator<Item = &'t Type>) -> String {
    format!("{name}({})", types.map(Type::to_string).collect::<Vec<_>>().join(", "))
}

impl Compiler<'_> {
    pub(super) fn declared_candidate(&self, id: FunctionId) -> Candidate {
        Candidate { parameters: self.shader.routines[id.0].parameters.clone(), since: ALWAYS, target: Target::User(id) }
    }

    pub(super) fn built_in_candidates(&self, name: &str, arguments: &[Type]) -> Vec<Candidate> {
        let stage = self.shader.stage;
        if let Some(overloads) = functions::find(name, stage) {
            let target = Target::BuiltIn(overloads.body);
            return overloads
                .candidates(arguments)
                .map(|(parameters, since)| Candidate { parameters, since, target })
                .collect();
        }
        if name == "ftransform" && stage == Stage::Vertex && self.language.compatibility {
            return vec![Candidate { parameters: Vec::new(), since: ALWAYS, target: Target::Ftransform }];
        }
        let candidate = |types: Vec<Type>, since, target| {
            let parameters = types.into_iter().map(|ty| Parameter::new(ty, Direction::In)).collect();
            Candidate { parameters, since, target }
        };
        if let Some(form) = gather::find(name) {
            return Vec::from_iter(
                form.parameters(arguments).map(|(types, since)| candidate(types, since, Target::Gather(form))),
            );
        }
        let lookup = |form: texture::Form| {
            Some(candidate(form.parameters(arguments, stage)?, form.since_for(&arguments[0]), Target::Texture(form)))
        };
        texture::find(name, stage, &self.language).and_then(lookup).into_iter().collect()
    }

    /// Whether the language has a built-in function of this name.
    pub(super) fn is_built_in_function(&self, name: &str) -> bool {
        let (stage, language) = (self.shader.stage, &self.language);
        functions::find(name, stage).is_some_and(|overloads| overloads.versions().any(|since| language.has(since)))
            || texture::find(name, stage, language).is_some_and(|form| language.has(form.since))
            || (gather::find(name).is_some() && language.has(gather::SIMPLE))
    }

    pub(super) fn resolve(&self, name: Token, arguments: &[Type]) -> Result<Candidate> {
        let declared = self.overloads.get(name.text).into_iter().flatten();
        let mut candidates: Vec<_> = declared.map(|&id| self.declared_candidate(id)).collect();
        // Before GLSL 1.30, a shader's own function hides the built-in ones of its name.
        if candidates.is_empty() || !self.language.strict || self.language.has(since(130, 100)) {
            candidates.extend(self.built_in_candidates(name.text, arguments));
        }
        self.choose(name, candidates, arguments)
    }

    /// The shader's own functions come first among the candidates.
    pub(super) fn choose(&self, name: Token, mut candidates: Vec<Candidate>, arguments: &[Type]) -> Result<Candidate> {
        let language = &self.language;
        let of_language = match (language.has(GPU_SHADER_5), language.has(IMPLICIT_CONVERSIONS)) {
            (true, _) => Allowed::All,
            (false, true) => Allowed::ToFloating,
            (false, false) => Allowed::None,
        };
        // What the language has comes before what needs a later one, and an exact match before conversions.
        let attempts = [
            (true, Allowed::None),
            (true, of_language),
            (false, Allowed::None),
            (false, Allowed::ToFloating),
            (false, Allowed::All),
        ];
        for (in_language, allowed) in attempts {
            let fits = |candidate: &Candidate| {
                (language.has(candidate.since) || !in_language) && candidate.takes(arguments, allowed)
            };
            let Some(is_declared) = candidates.iter().find(|candidate| fits(candidate)).map(Candidate::is_declared)
            else {
                continue;
            };
            candidates.retain(|candidate| candidate.is_declared() == is_declared && fits(candidate));
            return self.best(name, candidates, arguments);
        }
        if !candidates.iter().any(Candidate::is_declared) && !self.is_built_in_function(name.text) {
            return fail(name.position, format!("the function `{}` is not declared", name.text));
        }
        fail(name.position, format!("no overload matches `{}`", describe(name.text, arguments.iter())))
    }

    /// The one of several matches that is better than all others.
    fn best(&self, name: Token, mut matches: Vec<Candidate>, arguments: &[Type]) -> Result<Candidate> {
        let better = |best: usize, next: usize| {
            if matches[next].is_better_than(&matches[best], arguments) { next } else { best }
        };
        let best = matches.swap_remove((1..matches.len()).fold(0, better));
        let ranks = self.language.has(GPU_SHADER_5) || self.language.has(DOUBLES);
        for rival in matches.iter().filter(|rival| !rival.types().eq(best.types())) {
            let (first, second) = (|| describe(name.text, best.types()), || describe(name.text, rival.types()));
            let message = || format!("this call could mean `{}` or `{}`", first(), second());
            if !best.is_better_than(rival, arguments) {
                return fail(name.position, message());
            }
            if !ranks {
                self.object(name.position, &message())?;
            }
        }
        if !self.language.has(best.since) {
            self.require(name.position, best.since, &format!("`{}`", describe(name.text, best.types())))?;
        }
        Ok(best)
    }
}
