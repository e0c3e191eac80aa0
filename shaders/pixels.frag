// A pixel rectangle, read from an image. src/gl/raster/shaders.rs puts the version and one of the names below in front.

flat in vec4 image_placement;
flat in vec4 image_parameter;

#ifdef STENCIL
layout(binding = 0) uniform usampler2D image;
#else
layout(binding = 0) uniform sampler2D image;
#endif
#ifdef ACCUMULATE
layout(binding = 1) uniform sampler2D second_image;
#endif

void main() {
    vec2 place = (gl_FragCoord.xy - image_placement.xy) / image_placement.zw;
    ivec2 texel = clamp(ivec2(place), ivec2(0), textureSize(image, 0) - 1);
#if defined(COLOR)
    gl_FragColor = texelFetch(image, texel, 0);
#elif defined(DEPTH)
    gl_FragColor = image_parameter;
    gl_FragDepth = texelFetch(image, texel, 0).x;
#elif defined(ONLY_DEPTH)
    gl_FragDepth = texelFetch(image, texel, 0).x;
#elif defined(STENCIL)
    // A shader cannot write stencil, so each pass lets through the pixels that have certain bits.
    uint bits = uint(image_parameter.x);
    if ((texelFetch(image, texel, 0).x & bits) != bits) {
        discard;
    }
#elif defined(ACCUMULATE)
    vec4 sum = image_parameter.x * texelFetch(image, texel, 0) + image_parameter.y * texelFetch(second_image, texel, 0);
    gl_FragColor = sum + image_parameter.z;
#endif
}
