//! Large, deep and damaged input: it compiles or fails with a message, on a small stack.

use super::*;

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(768 << 10).spawn(test).unwrap().join().unwrap();
}

fn with_position(expression: &str) -> String {
    format!("uniform float u; void main() {{ gl_Position = vec4({expression}); }}")
}

#[test]
fn long_chains_compile() {
    on_small_stack(|| {
        assert_eq!(position(&with_position(&["u"; 5000].join(" + ")))[0], 5000.0);
        assert_eq!(position(&with_position(&["u > 0.0"; 5000].join(" && ")))[0], 1.0);
        assert_eq!(position(&with_position(&format!("vec2(u, 2){}", ".yx".repeat(5001) + ".x")))[0], 2.0);
    });
}

#[test]
fn nesting_compiles_up_to_its_limit() {
    on_small_stack(|| {
        let nested = |depth| with_position(&format!("{}u{}", "abs(".repeat(depth), ")".repeat(depth)));
        assert_eq!(position(&nested(250))[0], 1.0);
        assert_refused(compile(V, &nested(100_000)), "nest more than 256 deep");
        assert_refused(compile(V, &format!("void main() {}", "{".repeat(100_000))), "nest more than 256 deep");
        assert_refused(compile(V, &format!("#if {}", "(".repeat(100_000))), "nests more than 64 deep");
        let calls = format!("#define F(x) x\n{}1{}", "F(".repeat(100), ")".repeat(100));
        assert_refused(compile(V, &calls), "nest more than 64 deep");
    });
}

#[test]
fn exponential_growth_is_stopped() {
    let doubling = |line: fn(usize, usize) -> String| (1..40).map(|level| line(level, level - 1)).collect::<String>();
    let macros = doubling(|level, below| format!("#define M{level} M{below} M{below}\n"));
    assert_refused(compile(V, &format!("{macros}M39")), "macros expand to more than");
    let structures = doubling(|level, below| format!("struct S{level} {{ S{below} a, b, c; }};"));
    assert_refused(compile(V, &format!("struct S0 {{ int a; }};{structures}")), "too large");
    assert_refused(compile(V, "mat4 a[2000000000];"), "too large");
    assert_refused(compile(V, "float a[]; float b = a[2000000000];"), "at most");
    assert_refused(crate::compile(V, &[&[b' '; 1 << 16][..]; 257], &Options::default()), "longer than");
}

#[test]
fn damaged_shaders_never_panic() {
    let source = "#version 150 \n #define F( a ) a * 2 \n struct S { vec2 a [ 2 ] ; mat2 m ; } ; uniform S s [ 2 ] ;
        uniform sampler2D t [ 2 ] ; layout ( row_major ) uniform B { S b ; int i ; } ; out O { S o [ ] ; } v ; in ivec2 p ;
        vec4 f ( sampler2D x , inout float y ) { return textureProjOffset ( x , vec3 ( y ++ ) , ivec2 ( 1 ) ) ; }
        void main ( ) { float y = F( 1.5 ) ; v . o [ 1 ] = i > 0 ? s [ i ] : b ;
        for ( int k = 0 ; k < p . x % 3 ; k ++ ) switch ( k ) { case 1 : continue ; default : y -= 1 ; }
        gl_Position = f ( t [ 1 ] , y ) * mat4 ( b . m ) [ p [ i ] ] . wzyx ; }";
    let words: Vec<&str> = source.split(' ').filter(|word| !word.is_empty()).collect();
    let mut state = 1u64;
    let mut random = |below: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % below
    };
    let mut linked = 0;
    for _ in 0..3000 {
        let mut damaged = words.clone();
        let (place, other) = (random(words.len()), words[random(words.len())]);
        damaged[place] = ["", other, other][random(3)];
        let compiled = crate::compile(V, &[damaged.join(" ").as_bytes()], &lenient());
        let Some(shader) = compiled.result else {
            assert!(compiled.log.contains("error"));
            continue;
        };
        linked += usize::from(crate::link(&[&shader], &LinkSettings::default()).result.is_some());
    }
    assert!(linked > 50, "only {linked} variants reached the end of the linker");
}
