//! The parser and checker: one pass of recursive descent that turns tokens straight into IR.
//!
//! GLSL declares everything before its use, so no syntax tree is needed. `recovery` goes on after most errors.
//! Each file adds one part of the grammar, with its rules, to [`Compiler`].

mod assignment;
mod block;
mod call;
mod constructor;
mod cursor;
mod declaration;
mod expression;
mod function;
mod global;
mod layout;
mod operator;
mod overload;
mod postfix;
mod qualifier;
mod recovery;
mod redeclaration;
mod scope;
mod specifier;
mod stage_function;
mod stage_layout;
mod statement;
mod subroutine;

use rustc_hash::{FxHashMap, FxHashSet};

use self::layout::BlockDefaults;
use self::recovery::Errors;
use self::scope::Scopes;
use crate::bounds;
use crate::ir::{Expression, Function, FunctionId, GlobalId, LocalId};
use crate::language::{GLSL_150, Language, Since, TESSELLATION};
use crate::make::{self, Builder};
use crate::options::{Extensions, Limits};
use crate::preprocess::{Preprocessed, Token, TokenKind};
use crate::shader::{DeclaredLayout, Routine, Shader, Variable};
use crate::source::{Position, Result, Source, fail, give_up};
use crate::types::{Stage, Type};

/// The routine that holds the initializers of globals.
const INITIALIZERS: FunctionId = FunctionId(0);

/// Stops a compile that should be repeated on a larger stack.
pub const NEEDS_LARGE_STACK: &str = "the shader nests too deeply for this thread's stack";
/// Ends a compile whose errors are in the log.
pub const ALREADY_REPORTED: &str = "";

struct Compiler<'a> {
    source: &'a Source,
    tokens: &'a [Token<'a>],
    cursor: usize,
    /// Changes of `language.enabled` that the cursor has yet to reach.
    extension_changes: &'a [(usize, Extensions)],
    language: Language,
    shader: Shader,
    scopes: Scopes<'a>,
    overloads: FxHashMap<&'a str, Vec<FunctionId>>,
    /// The function being compiled, and what is known about it.
    builder: Builder,
    context: FunctionContext,
    errors: Errors<'a>,
    nesting: u32,
    expanded_components: usize,
    block_defaults: BlockDefaults,
    /// The length of the arrays that the stage's layout sizes, once anything has given it.
    array_vertices: Option<u32>,
    default_stream: u8,
    subroutine_types: FxHashMap<&'a str, FunctionId>,
}

struct FunctionContext {
    id: FunctionId,
    loops: u32,
    switches: u32,
    /// How many conditional or repeated blocks are open.
    branches: u32,
    has_return: bool,
    /// The locals that expressions have named, in a language that has `precise`.
    used_locals: FxHashSet<LocalId>,
    /// For each unsized local array, one more than the highest index so far.
    used_lengths: FxHashMap<usize, u32>,
}

impl FunctionContext {
    fn new(id: FunctionId) -> FunctionContext {
        FunctionContext {
            id,
            loops: 0,
            switches: 0,
            branches: 0,
            has_return: false,
            used_locals: FxHashSet::default(),
            used_lengths: FxHashMap::default(),
        }
    }
}

/// A checked expression, whose effects are already statements of the function.
struct Operand {
    expression: Expression,
    /// Why it cannot be assigned to.
    read_only: Option<&'static str>,
    /// Roughly the depth of the tree.
    depth: u16,
}

impl Operand {
    fn value(expression: Expression) -> Operand {
        Operand { expression, read_only: Some("is not a variable"), depth: 0 }
    }

    fn void() -> Operand {
        Operand::value(make::void())
    }

    fn ty(&self) -> &Type {
        &self.expression.ty
    }
}

pub fn parse(
    source: &Source,
    input: &Preprocessed,
    stage: Stage,
    limits: &Limits,
    large_stack: bool,
) -> Result<Shader> {
    let language = input.language;
    let has_stage = match stage {
        Stage::Vertex | Stage::Fragment => true,
        Stage::Geometry => language.has(GLSL_150),
        Stage::TessellationControl | Stage::TessellationEvaluation => {
            language.has(TESSELLATION)
                || (language.has(GLSL_150) && language.supported.contains(TESSELLATION.extensions))
        }
        Stage::Compute => false,
    };
    if !has_stage {
        return fail(0, format!("{} has no {stage} shaders", language.version));
    }
    let shader = Shader {
        stage,
        version: language.version,
        language,
        limits: limits.clone(),
        variables: Vec::new(),
        blocks: Vec::new(),
        routines: vec![Routine::new("", Vec::new(), Type::Void)],
        layout: DeclaredLayout::default(),
        all_invariant: input.all_invariant,
        needs_large_stack: large_stack,
    };
    let mut compiler = Compiler {
        source,
        tokens: &input.tokens,
        cursor: 0,
        extension_changes: &input.extension_changes,
        language,
        shader,
        scopes: Scopes::new(stage, &language),
        overloads: FxHashMap::default(),
        builder: Builder::new(Function::new("initialize_globals", Type::Void)),
        context: FunctionContext::new(INITIALIZERS),
        errors: Errors::default(),
        nesting: 0,
        expanded_components: 0,
        block_defaults: BlockDefaults::default(),
        array_vertices: None,
        default_stream: 0,
        subroutine_types: FxHashMap::default(),
    };
    compiler.follow_extension_changes();
    compiler.translation_unit()?;
    compiler.finish()
}

impl Compiler<'_> {
    fn translation_unit(&mut self) -> Result<()> {
        if self.peek().kind == TokenKind::End && self.language.version.es {
            return fail(self.position(), "a shader must declare something");
        }
        while self.peek().kind != TokenKind::End {
            if self.accept(";") {
                self.source.warn(self.tokens[self.cursor - 1].position, "stray `;`");
            } else {
                self.recovering(";", Self::declaration)?;
            }
            if self.shader.variables.len() > bounds::GLOBALS {
                return fail(self.position(), format!("a shader may have at most {} globals", bounds::GLOBALS));
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Shader> {
        self.check_fragment_outputs()?;
        if self.errors.count > 0 {
            return give_up(0, ALREADY_REPORTED);
        }
        self.size_uniform_block_members();
        if !self.builder.block.is_empty() {
            self.shader.routines[INITIALIZERS.0].definition = Some(self.builder.finish());
        }
        Ok(self.shader)
    }

    fn require(&self, position: Position, feature: Since, what: &str) -> Result<()> {
        self.language.require(self.source, position, feature, what)
    }

    fn object(&self, position: Position, message: &str) -> Result<()> {
        self.language.object(self.source, position, message)
    }

    /// Runs a rule that can lead back to itself.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting >= bounds::NESTING {
            return give_up(
                self.position(),
                format!("statements and expressions nest more than {} deep", bounds::NESTING),
            );
        }
        if self.nesting >= bounds::NESTING_ON_CALLER_STACK && !self.shader.needs_large_stack {
            return give_up(self.position(), NEEDS_LARGE_STACK);
        }
        self.nesting += 1;
        let result = rule(self);
        self.nesting -= 1;
        result
    }

    /// Accounts for work in proportion to the size of an array or structure, which a few tokens can ask for.
    fn spend_on(&mut self, ty: &Type, position: Position) -> Result<()> {
        let is_aggregate = matches!(ty, Type::Array(..) | Type::Struct(_));
        if is_aggregate { self.spend(ty.components() as usize, position) } else { Ok(()) }
    }

    fn spend(&mut self, components: usize, position: Position) -> Result<()> {
        self.expanded_components += components;
        if self.expanded_components > bounds::EXPANDED_COMPONENTS {
            return give_up(position, "the shader uses large arrays, structures or sets of overloads too often");
        }
        Ok(())
    }

    fn add_variable(&mut self, variable: Variable) -> GlobalId {
        self.shader.variables.push(variable);
        GlobalId(self.shader.variables.len() - 1)
    }
}
