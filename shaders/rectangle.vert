// The vertex stage of bitmaps and pixel rectangles, whose positions are already in window coordinates.
// src/gl/raster/shaders.rs puts the version and one of the names below in front.
// Each use has its own attributes for each vertex; the later locations hold values that are the same for all.

layout(location = 0) in vec4 position;
// Two over the framebuffer's size.
layout(location = 15) in vec4 window_scale;

#if defined(FRAGMENTS)
// One point for each fragment, to go through the program's own fragment stage.
layout(location = 1) in vec4 color;
layout(location = 2) in vec4 secondary_color;
layout(location = 3) in vec4 fog;
layout(location = 4) in mat4 low_coordinates;
layout(location = 8) in mat4 high_coordinates;

void forward() {
    gl_FrontColor = color;
    gl_FrontSecondaryColor = secondary_color;
    gl_FogFragCoord = fog.x;
    gl_TexCoord[0] = low_coordinates[0];
    gl_TexCoord[1] = low_coordinates[1];
    gl_TexCoord[2] = low_coordinates[2];
    gl_TexCoord[3] = low_coordinates[3];
    gl_TexCoord[4] = high_coordinates[0];
    gl_TexCoord[5] = high_coordinates[1];
    gl_TexCoord[6] = high_coordinates[2];
    gl_TexCoord[7] = high_coordinates[3];
}

#elif defined(BITMAP)
layout(location = 1) in vec4 color;
layout(location = 2) in uvec4 low_rows;
layout(location = 3) in uvec4 high_rows;
flat out vec4 tile_color;
flat out uvec4 tile_low_rows;
flat out uvec4 tile_high_rows;
out vec2 place;

void forward() {
    tile_color = color;
    tile_low_rows = low_rows;
    tile_high_rows = high_rows;
    // The corner's place in its tile, as x + 32 y.
    int corner = int(position.w);
    place = vec2(corner & 31, corner >> 5);
}

#else
// The image's origin in the window, and its zoom.
layout(location = 1) in vec4 placement;
layout(location = 2) in vec4 parameter;
flat out vec4 image_placement;
flat out vec4 image_parameter;

void forward() {
    image_placement = placement;
    image_parameter = parameter;
}
#endif

void main() {
    gl_Position = vec4(position.xy * window_scale.xy - 1.0, position.z, 1.0);
    forward();
}
