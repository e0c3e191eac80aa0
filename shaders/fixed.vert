// The fixed-function vertex stage (GL 2.1 sections 2.11 to 2.14).
// src/gl/fixed/vertex_key.rs puts the version and the definitions that specialise it in front.

#ifdef READS_EYE_POSITION
vec4 eye;
#endif
#ifdef READS_NORMAL
vec3 normal;

// A null vector stays null, where normalize would give NaN.
vec3 unit(vec3 vector) {
    return vector * inversesqrt(max(dot(vector, vector), 1e-30));
}
#endif

#ifdef LIGHTING
// The light that reaches one side of the surface, before its material filters it.
struct Incident {
    vec3 diffuse;
    vec3 specular;
};

// Zero to the power of zero is one in GL, and undefined in GLSL.
float power(float base, float exponent) {
    return base > 0.0 ? pow(base, exponent) : float(exponent == 0.0);
}

void shine(inout Incident side, float facing, float highlight, float shininess, vec3 diffuse, vec3 specular) {
    side.diffuse += max(facing, 0.0) * diffuse;
    side.specular += (facing > 0.0 ? power(highlight, shininess) : 0.0) * specular;
}

#ifdef LOCAL_VIEWER
#define TO_VIEWER -unit(eye.xyz)
#else
#define TO_VIEWER vec3(0.0, 0.0, 1.0)
#endif

// LIGHTS strings these steps together. They are macros so that every index is a constant, and so only the
// state of enabled lights is uploaded.
#define DIRECTIONAL(n) \
    to_light = unit(gl_LightSource[n].position.xyz); \
    strength = 1.0;

#define POSITIONAL(n) \
    to_light = gl_LightSource[n].position.xyz / gl_LightSource[n].position.w - eye.xyz / eye.w; \
    range = length(to_light); \
    to_light = unit(to_light); \
    strength = 1.0 / (gl_LightSource[n].constantAttenuation \
        + (gl_LightSource[n].linearAttenuation + gl_LightSource[n].quadraticAttenuation * range) * range);

#define SPOT(n) \
    aim = -dot(to_light, unit(gl_LightSource[n].spotDirection)); \
    strength *= aim >= gl_LightSource[n].spotCosCutoff ? power(aim, gl_LightSource[n].spotExponent) : 0.0;

#define SHINE_ON(side, side_normal, shininess, n) \
    shine(side, dot(side_normal, to_light), dot(side_normal, halfway), vec4(shininess).x, \
        strength * gl_LightSource[n].diffuse.rgb, strength * gl_LightSource[n].specular.rgb);

#ifdef TWO_SIDED
#define SHINE_ON_BACK(n) SHINE_ON(back, -normal, BACK_SHININESS, n)
#else
#define SHINE_ON_BACK(n)
#endif

#define SHINE(n) \
    ambient += strength * gl_LightSource[n].ambient.rgb; \
    halfway = unit(to_light + TO_VIEWER); \
    SHINE_ON(front, normal, FRONT_SHININESS, n) \
    SHINE_ON_BACK(n)

void split(vec3 glow, vec4 diffuse, vec4 specular, Incident side, out vec4 primary, out vec4 secondary) {
    primary = vec4(glow + side.diffuse * diffuse.rgb, diffuse.a);
    secondary = vec4(side.specular * specular.rgb, 1.0);
#ifndef SEPARATE_SPECULAR
    primary.rgb += secondary.rgb;
    secondary.rgb = vec3(0.0);
#endif
}

void light() {
    vec3 ambient = gl_LightModel.ambient.rgb;
    Incident front = Incident(vec3(0.0), vec3(0.0));
    Incident back = front;
    vec3 to_light, halfway;
    float strength, range, aim;
    LIGHTS

    vec4 primary, secondary;
    split(FRONT_EMISSION.rgb + ambient * FRONT_AMBIENT.rgb, FRONT_DIFFUSE, FRONT_SPECULAR, front, primary, secondary);
    gl_FrontColor = primary;
#ifdef WRITES_SECONDARY_COLOR
    gl_FrontSecondaryColor = secondary;
#endif
#ifdef TWO_SIDED
    split(BACK_EMISSION.rgb + ambient * BACK_AMBIENT.rgb, BACK_DIFFUSE, BACK_SPECULAR, back, primary, secondary);
    gl_BackColor = primary;
#ifdef WRITES_SECONDARY_COLOR
    gl_BackSecondaryColor = secondary;
#endif
#endif
}
#endif

#ifdef GENERATES_REFLECTION
vec2 sphere_map(vec3 reflection) {
    return 0.5 * unit(reflection + vec3(0.0, 0.0, 1.0)).xy + 0.5;
}
#endif

#ifdef ATTENUATES_POINTS
float point_size(float range) {
#ifdef POINT_SIZE_ARRAY
    // ES 1.1's sizes come in the slot of the fog coordinates, which it lacks.
    float size = gl_FogCoord;
#else
    float size = gl_Point.size;
#endif
    float attenuation = gl_Point.distanceConstantAttenuation
        + (gl_Point.distanceLinearAttenuation + gl_Point.distanceQuadraticAttenuation * range) * range;
    return min(max(size * inversesqrt(attenuation), gl_Point.sizeMin), gl_Point.sizeMax);
}
#endif

void main() {
    gl_Position = ftransform();
#ifdef READS_EYE_POSITION
    eye = gl_ModelViewMatrix * gl_Vertex;
#endif
#ifdef READS_NORMAL
    normal = gl_NormalMatrix * gl_Normal;
#endif
#ifdef RESCALE_NORMAL
    normal *= gl_NormalScale;
#endif
#ifdef NORMALIZE
    normal = unit(normal);
#endif

#ifdef LIGHTING
    light();
#else
#ifdef WRITES_COLOR
    gl_FrontColor = gl_Color;
#endif
#ifdef WRITES_SECONDARY_COLOR
    gl_FrontSecondaryColor = gl_SecondaryColor;
#endif
#endif

#ifdef GENERATES_REFLECTION
    vec3 reflection = reflect(unit(eye.xyz), normal);
#endif
    TEXTURE_COORDINATES
#ifdef FOG_COORDINATE
    gl_FogFragCoord = FOG_COORDINATE;
#endif
#ifdef ATTENUATES_POINTS
    // The specification has the true distance, but programs were tuned on drivers that take the depth.
    gl_PointSize = point_size(abs(eye.z));
#endif
}
