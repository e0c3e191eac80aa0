//! Random sequences of GL calls in each API, with no crash, hang, panic or validation message.
//!
//! The commands and their types come from the command table, so a new row joins by itself. Most random calls are
//! errors, which reach little code, so a refused call is tried again with another value for the argument that the debug
//! message blames. Draws that are known to be valid come between, to use whatever state the others have left.
//!
//! `TACHYLITE_FUZZ_SEED` and `TACHYLITE_FUZZ_ROUNDS` choose the rounds. `TACHYLITE_FUZZ_TRACE=1` prints each call
//! before it is made, for finding a crash.

mod arguments;
mod call;
mod scene;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::{c_char, c_void};
use std::ptr;

use common::*;
use tachylite_registry::{Bindings, Command};

use self::arguments::Arguments;
use self::call::Call;
use crate::random::{Random, seeds};
use crate::setting;

const CALLS_IN_A_ROUND: usize = 300;
const CALLS_BETWEEN_DRAWS: usize = 60;
const TRIES_FOR_AN_ENUM: usize = 150;
const TRIES_FOR_OTHER_ERRORS: usize = 8;

/// These take addresses of code or of the window system's objects, or would silence the messages.
const LEFT_OUT: [&str; 2] = ["glDebugMessageCallback", "glDebugMessageControl"];
/// What a fault of the library's own is reported with.
const SYMPTOMS: [&str; 4] = ["invalid use of the back end", "translated to SPIR-V", "is lost", "driver failed"];

thread_local!(static MESSAGES: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) });

extern "C" fn hear(source: u32, kind: u32, _: u32, _: u32, _: i32, message: *const c_char, _: *const c_void) {
    if kind == DEBUG_TYPE_ERROR && [DEBUG_SOURCE_API, DEBUG_SOURCE_SHADER_COMPILER].contains(&source) {
        MESSAGES.with_borrow_mut(|messages| messages.push(text(message)));
    }
}

struct Round<'a> {
    gl: Gl,
    random: Random,
    arguments: &'a Arguments<'a>,
    /// By method, so that a command with many spellings is no likelier than another.
    commands: &'a [Vec<&'a Command>],
    history: Vec<String>,
    is_traced: bool,
}

impl<'a> Round<'a> {
    fn run(&mut self) {
        self.gl.debug_message_callback(hear as *const () as usize, ptr::null());
        scene::build(&self.gl);
        self.check("the scene");
        for index in 1..=CALLS_IN_A_ROUND {
            self.step(true);
            if index % CALLS_BETWEEN_DRAWS == 0 {
                scene::draw(&self.gl, &mut self.random);
                self.check("a draw of the scene");
            }
        }
        self.gl.finish();
        self.check("glFinish");
    }

    /// One command; or with `may_nest`, a few between a pair of brackets, so that the round does not stay inside.
    fn step(&mut self, may_nest: bool) {
        let spellings = &self.commands[self.random.below(self.commands.len())];
        let command = self.random.pick(spellings);
        let close: fn(&Gl) = match command.name.as_str() {
            "glBegin" => Gl::end,
            "glNewList" => Gl::end_list,
            "glRenderMode" => |gl| _ = gl.render_mode(RENDER),
            _ => {
                self.try_hard(command);
                return;
            }
        };
        if may_nest && self.try_hard(command) {
            for _ in 0..self.random.below(12) {
                self.step(false);
                self.gl.vertex_2f(self.random.pick(&[-1.0, 0.5]), self.random.pick(&[-0.5, 1.0]));
            }
            scene::draw(&self.gl, &mut self.random);
            close(&self.gl);
            self.check("a draw of the scene, and the closing bracket");
        }
    }

    /// Tells whether some call of the command was accepted.
    fn try_hard(&mut self, command: &'a Command) -> bool {
        let mut call = Call::new(command, self.arguments, &mut self.random);
        let mut other_errors = 0;
        for _ in 0..TRIES_FOR_AN_ENUM {
            if self.is_traced {
                eprintln!("{call}");
            }
            call.make();
            let Some(message) = self.last_error(&call) else {
                self.history.push(call.to_string());
                self.gl.enable(DEBUG_OUTPUT);
                MESSAGES.take();
                return true;
            };
            let blamed = call.blamed_by(&message);
            other_errors += usize::from(blamed.is_none());
            if other_errors > TRIES_FOR_OTHER_ERRORS || message.contains("no such command") {
                break;
            }
            call.change(blamed, &mut self.random);
        }
        false
    }

    fn check(&mut self, what: &str) {
        self.last_error(&what);
        self.history.push(format!("({what})"));
    }

    /// Fails the test if `what` has shown a fault.
    fn last_error(&self, what: &dyn std::fmt::Display) -> Option<String> {
        let mut messages = MESSAGES.take();
        let symptom = messages.iter().find(|message| SYMPTOMS.iter().any(|words| message.contains(words)));
        let is_valid = self.gl.counter("validation_messages") == 0;
        assert!(symptom.is_none() && is_valid, "{}\n{what}: {symptom:?}", self.history.join("\n"));
        messages.pop()
    }
}

fn is_offered(command: &Command, api: Api, extensions: &dyn Fn(&str) -> bool) -> bool {
    let offer = &command.availability;
    let is_core = match api {
        Api::Es(1, _) => offer.gl.is_none_or(|since| since <= (1, 5)),
        Api::Es(major, _) => offer.es.is_some_and(|since| i32::from(since.0) <= major),
        Api::Core(..) => offer.gl.is_some() && !offer.removed_from_core,
        Api::Compatibility(..) => offer.gl.is_some(),
    };
    !LEFT_OUT.contains(&command.name.as_str()) && (is_core || offer.extensions.iter().any(|name| extensions(name)))
}

fn fuzz(api: Api) {
    in_own_process(&[], || {
        let options = Options { api, debug: true, ..Options::default() };
        let Some(probe) = Gl::if_offered(api) else { return };
        let bindings = Bindings::load().unwrap();
        let mut by_method: BTreeMap<&str, Vec<&Command>> = BTreeMap::new();
        for (method, command) in bindings.bound_commands() {
            if is_offered(command, api, &|name| probe.has_extension(name)) {
                by_method.entry(method).or_default().push(command);
            }
        }
        drop(probe);
        let (commands, arguments) = (Vec::from_iter(by_method.into_values()), Arguments::new(bindings.registry()));
        for seed in seeds(1) {
            eprintln!("TACHYLITE_FUZZ_SEED={seed}");
            let mut random = Random(seed);
            let options = Options { samples: random.pick(&[0, 0, 4]), srgb: random.one_in(4), ..options };
            let (gl, is_traced) = (Gl::with(options), setting("TACHYLITE_FUZZ_TRACE", 0) != 0);
            // Half of the rounds keep to a few commands, and so combine those more deeply.
            let share = random.pick(&[1, 6]);
            let commands = Vec::from_iter(commands.iter().filter(|_| random.one_in(share)).cloned());
            let mut round =
                Round { gl, random, arguments: &arguments, commands: &commands, history: vec![], is_traced };
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| round.run()));
            assert!(outcome.is_ok(), "TACHYLITE_FUZZ_SEED={seed} fails");
        }
    });
}

#[test]
fn compatibility_profile() {
    fuzz(Api::Compatibility(2, 1));
}

#[test]
fn core_profile() {
    fuzz(Api::Core(3, 3));
}

#[test]
fn es_1() {
    fuzz(Api::Es(1, 1));
}

/// A request for 2.0 gives the highest version there is.
#[test]
fn es_2_and_later() {
    fuzz(Api::Es(2, 0));
}
