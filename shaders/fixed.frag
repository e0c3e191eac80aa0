// The fixed-function fragment stage: texturing, the colour sum and fog (GL 2.1 sections 3.8 to 3.10).
// src/gl/fixed/fragment_key.rs puts the version, the samplers and the definitions that specialise it in front.

#ifdef CLAMPS_COLORS
#define SATURATE(value) clamp(value, 0.0, 1.0)
#else
#define SATURATE(value) (value)
#endif
#define CUBE_LOOKUP(sampler, coordinates) textureCube(sampler, coordinates.stp)

// The combiner functions. Those that cannot leave the range of their arguments do not clamp.
#define REPLACE(a) (a)
#define MODULATE(a, b) (a * b)
#define INTERPOLATE(a, b, c) mix(b, a, c)
#define ADD(a, b) SATURATE(a + b)
#define ADD_SIGNED(a, b) SATURATE(a + b - 0.5)
#define SUBTRACT(a, b) SATURATE(a - b)
#define DOT3(a, b) vec4(SATURATE(4.0 * dot(a.rgb - 0.5, b.rgb - 0.5)))
#define MODULATE_ADD(a, b, c) SATURATE(a * c + b)
#define MODULATE_SIGNED_ADD(a, b, c) SATURATE(a * c + b - 0.5)
#define MODULATE_SUBTRACT(a, b, c) SATURATE(a * c - b)

#ifdef FOG_FACTOR
float linear_fog(float range) {
    return (gl_Fog.end - range) * gl_Fog.scale;
}

float exponential_fog(float range) {
    return exp(-gl_Fog.density * range);
}

float squared_exponential_fog(float range) {
    float thickness = gl_Fog.density * range;
    return exp(-thickness * thickness);
}
#endif

void main() {
    vec4 color = gl_Color;
    LOOK_UP_TEXELS
    COMBINE_TEXELS
#ifdef COLOR_SUM
    color.rgb = SATURATE(color.rgb + gl_SecondaryColor.rgb);
#endif
#ifdef FOG_FACTOR
    color.rgb = mix(gl_Fog.color.rgb, color.rgb, clamp(FOG_FACTOR(gl_FogFragCoord), 0.0, 1.0));
#endif
    gl_FragColor = color;
}
