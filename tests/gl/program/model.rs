//! Random sequences of commands on two sharing contexts, checked after each step against a model of the rules.
//!
//! The model counts no references. It decides from scratch which objects must be alive, as the specification words it.

use std::collections::BTreeMap;

use common::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::*;

const SEED: &[u8; 32] = b"shaders and programs, at random.";

/// Picks among 0, an unknown name, and every name so far, dead or alive and of either kind.
#[derive(Clone, Copy, Debug)]
struct Pick(usize);

#[derive(Clone, Copy, Debug)]
enum Step {
    CreateShader(Code),
    CreateProgram,
    /// A new program with a new shader for each stage, so that drawing is common.
    Build(Code),
    Attach(Pick, Pick),
    Detach(Pick, Pick),
    Link(Pick),
    Use(Pick),
    DeleteShader(Pick),
    DeleteProgram(Pick),
    SwitchContext,
    /// Destroys the context that is not current, and makes a new one.
    ReplaceOtherContext,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Code {
    Vertex,
    Red,
    Green,
    Broken,
}

#[derive(Debug)]
enum Object {
    Shader(Code),
    Program { shaders: Vec<u32>, is_linked: bool, color: Option<Pixel> },
}

#[derive(Default)]
struct Model {
    names: Vec<u32>,
    /// The live objects, and whether each is flagged.
    objects: BTreeMap<u32, (Object, bool)>,
    /// The current context's program comes first.
    current: [u32; 2],
}

type Outcome = Result<(), u32>;

impl Model {
    /// Favours recent names.
    fn name(&self, Pick(number): Pick) -> u32 {
        self.names.iter().rev().chain(&[0, UNKNOWN]).copied().cycle().nth(number).unwrap()
    }

    fn add(&mut self, name: u32, object: Object) {
        self.names.push(name);
        assert!(name != 0 && self.objects.insert(name, (object, false)).is_none(), "{name} is in use");
    }

    fn shader(&self, name: u32) -> Result<Code, u32> {
        match self.objects.get(&name).ok_or(INVALID_VALUE)? {
            (Object::Shader(code), _) => Ok(*code),
            _ => Err(INVALID_OPERATION),
        }
    }

    fn program(&mut self, name: u32) -> Result<(&mut Vec<u32>, &mut bool, &mut Option<Pixel>), u32> {
        match self.objects.get_mut(&name).ok_or(INVALID_VALUE)? {
            (Object::Program { shaders, is_linked, color }, _) => Ok((shaders, is_linked, color)),
            _ => Err(INVALID_OPERATION),
        }
    }

    /// ES allows one shader for each stage.
    fn attach(&mut self, program: u32, shader: u32) -> Outcome {
        let attached = self.program(program)?.0.clone();
        let is_vertex = self.shader(shader)? == Code::Vertex;
        if attached.iter().any(|&other| (self.shader(other) == Ok(Code::Vertex)) == is_vertex) {
            return Err(INVALID_OPERATION);
        }
        self.program(program).map(|(shaders, ..)| shaders.push(shader))
    }

    fn detach(&mut self, program: u32, shader: u32) -> Outcome {
        self.program(program)?;
        self.shader(shader)?;
        let shaders = self.program(program)?.0;
        shaders.remove(shaders.iter().position(|&other| other == shader).ok_or(INVALID_OPERATION)?);
        Ok(())
    }

    fn link(&mut self, program: u32) -> Outcome {
        let codes: Vec<Code> =
            self.program(program)?.0.clone().iter().map(|&shader| self.shader(shader).unwrap()).collect();
        let colors = [(Code::Red, RED_PIXEL), (Code::Green, GREEN_PIXEL)];
        let linked = colors.into_iter().find(|(code, _)| codes.contains(code) && codes.contains(&Code::Vertex));
        let (_, is_linked, color) = self.program(program)?;
        *is_linked = linked.is_some();
        *color = linked.map(|(_, color)| color).or(*color);
        Ok(())
    }

    fn use_program(&mut self, program: u32) -> Outcome {
        if program != 0 && !*self.program(program)?.1 {
            return Err(INVALID_OPERATION);
        }
        self.current[0] = program;
        Ok(())
    }

    fn flag(&mut self, name: u32, kind_check: Outcome) -> Outcome {
        if name != 0 {
            kind_check?;
            self.objects.get_mut(&name).unwrap().1 = true;
        }
        Ok(())
    }

    fn collect(&mut self) {
        let is_program = |object: &Object| matches!(object, Object::Program { .. });
        self.objects.retain(|name, (object, flagged)| !(*flagged && is_program(object)) || self.current.contains(name));
        let names: Vec<u32> = self.objects.keys().copied().collect();
        let attached: Vec<u32> =
            names.iter().filter_map(|&name| Some(self.program(name).ok()?.0.clone())).flatten().collect();
        self.objects.retain(|name, (object, flagged)| !*flagged || is_program(object) || attached.contains(name));
    }
}

struct Run {
    /// The current one comes first.
    contexts: [Gl; 2],
    model: Model,
}

impl Run {
    fn create_shader(&mut self, code: Code) -> u32 {
        let gl = &self.contexts[0];
        let (kind, source) = match code {
            Code::Vertex => (VERTEX_SHADER, PASS_POSITION),
            Code::Red => (FRAGMENT_SHADER, RED_SHADER),
            Code::Green => (FRAGMENT_SHADER, GREEN_SHADER),
            Code::Broken => (FRAGMENT_SHADER, "not GLSL"),
        };
        let shader = gl.create_shader(kind);
        recompile(gl, shader, source);
        self.model.add(shader, Object::Shader(code));
        shader
    }

    fn step(&mut self, step: Step) {
        if let Step::Build(code) = step {
            let steps = [Step::CreateShader(Code::Vertex), Step::CreateShader(code), Step::CreateProgram];
            let linking = [Step::Attach(Pick(0), Pick(1)), Step::Attach(Pick(0), Pick(2)), Step::Link(Pick(0))];
            return steps.into_iter().chain(linking).for_each(|step| self.step(step));
        }
        let expected = self.apply(step);
        self.contexts[0].expect_error(expected.err().unwrap_or(NO_ERROR));
        self.model.collect();
        self.compare();
    }

    /// Does the step in GL and in the model.
    fn apply(&mut self, step: Step) -> Outcome {
        let (gl, model) = (&self.contexts[0], &mut self.model);
        match step {
            Step::Attach(program, shader) => {
                gl.attach_shader(model.name(program), model.name(shader));
                return model.attach(model.name(program), model.name(shader));
            }
            Step::Detach(program, shader) => {
                gl.detach_shader(model.name(program), model.name(shader));
                return model.detach(model.name(program), model.name(shader));
            }
            Step::Link(program) => {
                gl.link_program(model.name(program));
                return model.link(model.name(program));
            }
            Step::Use(program) => {
                gl.use_program(model.name(program));
                return model.use_program(model.name(program));
            }
            Step::DeleteShader(shader) => {
                gl.delete_shader(model.name(shader));
                return model.flag(model.name(shader), model.shader(model.name(shader)).map(drop));
            }
            Step::DeleteProgram(program) => {
                let name = model.name(program);
                gl.delete_program(name);
                let kind_check = model.program(name).map(drop);
                return model.flag(name, kind_check);
            }
            Step::CreateProgram => {
                model.add(gl.create_program(), Object::Program { shaders: Vec::new(), is_linked: false, color: None });
            }
            Step::CreateShader(code) | Step::Build(code) => _ = self.create_shader(code),
            Step::SwitchContext => {
                model.current.reverse();
                self.contexts.reverse();
                self.contexts[0].make_current();
            }
            Step::ReplaceOtherContext => {
                model.current[1] = 0;
                self.contexts[1] = gl.shared();
                self.contexts[0].make_current();
            }
        }
        Ok(())
    }

    fn compare(&mut self) {
        let (gl, model) = (&self.contexts[0], &mut self.model);
        assert_eq!(gl.integer(CURRENT_PROGRAM) as u32, model.current[0]);
        for &name in &model.names {
            let kinds = [gl.is_shader(name), gl.is_program(name)];
            match model.objects.get(&name) {
                None => assert_eq!(kinds, [FALSE, FALSE], "{name} is dead"),
                Some((Object::Shader(_), flagged)) => {
                    assert_eq!((kinds, shader_integer(gl, name, DELETE_STATUS)), ([TRUE, FALSE], (*flagged).into()));
                }
                Some((Object::Program { shaders, is_linked, .. }, flagged)) => {
                    let statuses = [DELETE_STATUS, LINK_STATUS].map(|pname| program_integer(gl, name, pname));
                    assert_eq!((kinds, statuses), ([FALSE, TRUE], [*flagged, *is_linked].map(i32::from)));
                    assert_eq!(&attached_shaders(gl, name), shaders);
                }
            }
        }
        let color = model.program(model.current[0]).ok().and_then(|(.., color)| *color);
        expect_draws(gl, color.unwrap_or(CLEAR_PIXEL));
    }
}

fn step() -> impl Strategy<Value = Step> {
    let pick = || (0..9_usize).prop_map(Pick);
    let code = || proptest::sample::select(&[Code::Vertex, Code::Red, Code::Green, Code::Broken][..]);
    prop_oneof![
        1 => code().prop_map(Step::CreateShader),
        1 => Just(Step::CreateProgram),
        2 => code().prop_map(Step::Build),
        6 => (pick(), pick()).prop_map(|(program, shader)| Step::Attach(program, shader)),
        8 => (pick(), pick()).prop_map(|(program, shader)| Step::Detach(program, shader)),
        6 => pick().prop_map(Step::Link),
        10 => pick().prop_map(Step::Use),
        4 => pick().prop_map(Step::DeleteShader),
        4 => pick().prop_map(Step::DeleteProgram),
        4 => Just(Step::SwitchContext),
        1 => Just(Step::ReplaceOtherContext),
    ]
}

#[test]
fn random_sequences_follow_the_model() {
    let config = Config { cases: 24, failure_persistence: None, max_shrink_iters: 200, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::from_seed(RngAlgorithm::ChaCha, SEED));
    let outcome = runner.run(&proptest::collection::vec(step(), 40..120), |steps| {
        let other = Gl::es2();
        let mut run = Run { contexts: [other.shared(), other], model: Model::default() };
        steps.into_iter().for_each(|step| run.step(step));
        Ok(())
    });
    outcome.unwrap();
}
