// One tile of a bitmap. Its 16 rows of 16 bits come with the vertices, two rows to a word, so no texture is needed.
// A row has its leftmost pixel in its highest bit.

flat in vec4 tile_color;
flat in uvec4 tile_low_rows;
flat in uvec4 tile_high_rows;
in vec2 place;

void main() {
    uvec2 pixel = uvec2(place);
    uvec4 eight_rows = (pixel.y & 8u) == 0u ? tile_low_rows : tile_high_rows;
    uvec2 four_rows = (pixel.y & 4u) == 0u ? eight_rows.xy : eight_rows.zw;
    uint two_rows = (pixel.y & 2u) == 0u ? four_rows.x : four_rows.y;
    if ((two_rows >> ((pixel.y & 1u) * 16u + 15u - pixel.x) & 1u) == 0u) {
        discard;
    }
    gl_FragColor = tile_color;
}
