// Never drawn with. Paired with the fixed vertex stage, it makes that compute every varying.

void main() {
    gl_FragColor = gl_Color + gl_SecondaryColor + gl_FogFragCoord
        + gl_TexCoord[0] + gl_TexCoord[1] + gl_TexCoord[2] + gl_TexCoord[3]
        + gl_TexCoord[4] + gl_TexCoord[5] + gl_TexCoord[6] + gl_TexCoord[7];
}
