//! Hard limits on input, far above what real shaders need. They bound the compiler's time, memory and stack.

pub const SOURCE_BYTES: usize = 16 << 20;
pub const ASSEMBLY_BYTES: usize = 4 << 20;
/// Warnings stop when the log is this long.
pub const WARNING_BYTES: usize = 16 << 10;
/// Errors that one compile goes on after.
pub const ERRORS: usize = 20;
/// Tokens in the text of one shader.
pub const TOKENS: usize = 2 << 20;
/// Tokens that macro expansion may produce in one shader, intermediate ones included.
pub const EXPANDED_TOKENS: usize = 2 << 20;
/// Macro calls inside macro arguments, and parentheses in `#if`.
pub const PREPROCESSOR_NESTING: u32 = 64;
/// Statements, parentheses, calls and prefix operators inside one another.
pub const NESTING: u32 = 256;
/// Deeper shaders than this are compiled and linked on a thread with a stack of `LARGE_STACK_BYTES`. A level of
/// calls takes 4 KiB in a release build, and a thread of musl's has 128 KiB.
pub const NESTING_ON_CALLER_STACK: u32 = 16;
/// The same for the blocks of a linked stage, when it is lowered, stored or read back.
pub const BLOCKS_ON_CALLER_STACK: u32 = 12;
pub const LARGE_STACK_BYTES: usize = 32 << 20;
pub const STRUCT_NESTING: u32 = 16;
/// Scalars in one variable or type.
pub const COMPONENTS: u32 = 1 << 18;
/// Scalars that one shader may copy or compare one by one, in constants and whole arrays or structures.
/// The overloads that calls choose among count towards it too.
pub const EXPANDED_COMPONENTS: usize = 4 << 20;
pub const IDENTIFIER_BYTES: usize = 1024;
/// Members of one structure or block.
pub const MEMBERS: usize = 4096;
pub const GLOBALS: usize = 1 << 14;
pub const BLOCKS: usize = 1024;
/// Overloads of a function, and the types of a subroutine.
pub const OVERLOADS: usize = 1024;
/// These two are limits of SPIR-V as well.
pub const PARAMETERS: usize = 255;
pub const CASES: usize = 16_000;
/// Names given to transform feedback.
pub const FEEDBACK_NAMES: usize = 4096;
pub const CALL_DEPTH: u32 = 64;
/// Expressions in a linked stage, after functions are copied for each sampler that they take.
pub const LINKED_EXPRESSIONS: usize = 4 << 20;
/// Statements in a linked stage if every call is replaced by its function, as drivers do.
pub const INLINED_STATEMENTS: u64 = 4 << 20;
/// Entries that the API lists for one uniform of a structure type.
pub const UNIFORM_LEAVES: u32 = 1 << 14;
/// Statements that the interpreter runs for one vertex, and the blocks and calls that it may be inside.
pub const INTERPRETER_STEPS: u32 = 1 << 18;
pub const INTERPRETER_NESTING: u32 = 128;
