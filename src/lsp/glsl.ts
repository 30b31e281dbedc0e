import type { Name } from './symbols.ts';

/**
 * What a fragment shader can call: the forms, then `|` and what it does. T is float or any vec, V any vec,
 * B any bvec, I int or any ivec, U uint or any uvec, and M any mat.
 */
const FUNCTIONS = `
T radians(T degrees) | Degrees to radians.
T degrees(T radians) | Radians to degrees.
T sin(T angle) | The sine of an angle in radians.
T cos(T angle) | The cosine of an angle in radians.
T tan(T angle) | The tangent of an angle in radians.
T asin(T x) | The angle with this sine, from -π/2 to π/2. Undefined outside -1..1.
T acos(T x) | The angle with this cosine, from 0 to π. Undefined outside -1..1.
T atan(T y, T x); T atan(T slope) | The angle of the point (x, y), from -π to π; or of a slope.
T sinh(T x) | The hyperbolic sine.
T cosh(T x) | The hyperbolic cosine.
T tanh(T x) | The hyperbolic tangent: a soft limit to -1..1.
T asinh(T x) | The inverse of sinh.
T acosh(T x) | The inverse of cosh. Undefined below 1.
T atanh(T x) | The inverse of tanh. Undefined outside -1..1.
T pow(T x, T y) | x to the power y. Undefined for a negative x.
T exp(T x) | e to the power x.
T log(T x) | The natural logarithm. Undefined at 0 and below.
T exp2(T x) | 2 to the power x.
T log2(T x) | The logarithm to base 2. Undefined at 0 and below.
T sqrt(T x) | The square root. Undefined below 0.
T inversesqrt(T x) | 1 / sqrt(x).
T abs(T x); I abs(I x) | x without its sign.
T sign(T x); I sign(I x) | -1, 0 or 1.
T floor(T x) | Rounds down.
T ceil(T x) | Rounds up.
T trunc(T x) | Rounds toward 0.
T round(T x) | Rounds to the nearest whole number. A half may go either way.
T roundEven(T x) | Rounds to the nearest whole number, and a half to the even one.
T fract(T x) | x - floor(x): a ramp from 0 to 1 that repeats.
T mod(T x, T y); T mod(T x, float y) | x - y * floor(x / y), which has the sign of y.
T modf(T x, out T whole) | Splits x into its fraction and its whole part, both with its sign.
T min(T x, T y); T min(T x, float y); I min(I x, I y) | The smaller of the two.
T max(T x, T y); T max(T x, float y); I max(I x, I y) | The larger of the two.
T clamp(T x, T low, T high); T clamp(T x, float low, float high); I clamp(I x, I low, I high) | Keeps x between two limits.
T mix(T x, T y, T a); T mix(T x, T y, float a); V mix(V x, V y, B a) | Blends from x, where a is 0, to y, where a is 1.
T step(T edge, T x); T step(float edge, T x) | 0 below the edge, and 1 from it on.
T smoothstep(T from, T to, T x); T smoothstep(float from, float to, T x) | An S-curve from 0 to 1, as x goes between the two edges.
B isnan(V x); bool isnan(float x) | Whether x is not a number.
B isinf(V x); bool isinf(float x) | Whether x is infinite.
T fma(T a, T b, T c) | a * b + c.
T frexp(T x, out I exponent) | Splits x into a fraction and a power of two.
T ldexp(T x, I exponent) | x times 2 to the exponent.
I floatBitsToInt(T x) | The bits of a float, as an int.
U floatBitsToUint(T x) | The bits of a float, as a uint.
T intBitsToFloat(I bits) | The float that has these bits.
T uintBitsToFloat(U bits) | The float that has these bits.
uint packUnorm2x16(vec2 v) | Stores two values from 0 to 1 in 16 bits each.
uint packSnorm2x16(vec2 v) | Stores two values from -1 to 1 in 16 bits each.
uint packUnorm4x8(vec4 v) | Stores four values from 0 to 1 in 8 bits each.
uint packSnorm4x8(vec4 v) | Stores four values from -1 to 1 in 8 bits each.
uint packHalf2x16(vec2 v) | Stores two values as half floats.
vec2 unpackUnorm2x16(uint bits) | Undoes packUnorm2x16.
vec2 unpackSnorm2x16(uint bits) | Undoes packSnorm2x16.
vec4 unpackUnorm4x8(uint bits) | Undoes packUnorm4x8.
vec4 unpackSnorm4x8(uint bits) | Undoes packSnorm4x8.
vec2 unpackHalf2x16(uint bits) | Undoes packHalf2x16.
float length(T v) | The length of a vector.
float distance(T a, T b) | length(a - b).
float dot(T a, T b) | The dot product. Of unit vectors, it is the cosine of their angle.
vec3 cross(vec3 a, vec3 b) | The cross product, at right angles to both.
T normalize(T v) | The same direction with length 1. Undefined for a zero vector.
T faceforward(T n, T incident, T reference) | n where dot(reference, incident) is negative, and otherwise -n.
T reflect(T incident, T normal) | The direction after a bounce. The normal must have length 1.
T refract(T incident, T normal, float ratio) | The direction after entering another medium, or zero at total reflection.
M matrixCompMult(M a, M b) | Multiplies element by element.
M outerProduct(V column, V row) | A column times a row.
M transpose(M m) | Swaps rows and columns.
float determinant(M m) | The determinant of a square matrix.
M inverse(M m) | The matrix that undoes m.
B lessThan(V a, V b) | a < b for each component.
B lessThanEqual(V a, V b) | a <= b for each component.
B greaterThan(V a, V b) | a > b for each component.
B greaterThanEqual(V a, V b) | a >= b for each component.
B equal(V a, V b) | a == b for each component.
B notEqual(V a, V b) | a != b for each component.
bool any(B b) | Whether some component is true.
bool all(B b) | Whether every component is true.
B not(B b) | Flips each component.
I bitCount(I x) | The number of bits that are 1.
I findLSB(I x) | The place of the lowest bit that is 1, or -1.
I findMSB(I x) | The place of the highest bit that differs from the sign, or -1.
I bitfieldExtract(I x, int offset, int bits) | Takes a run of bits out of x.
I bitfieldInsert(I base, I insert, int offset, int bits) | Replaces a run of bits.
I bitfieldReverse(I x) | The bits in the opposite order.
vec4 texture(sampler2D image, vec2 uv); vec4 texture(sampler2D image, vec2 uv, float bias) | Reads a picture, with uv from 0 to 1 across it.
vec4 texture2D(sampler2D image, vec2 uv) | The older name of texture.
vec4 textureLod(sampler2D image, vec2 uv, float level) | Reads one mipmap level. 0 is the sharpest.
vec4 textureGrad(sampler2D image, vec2 uv, vec2 dx, vec2 dy) | Reads with the mipmap level that these derivatives give.
vec4 textureProj(sampler2D image, vec3 p) | Reads at p.xy / p.z.
vec4 textureOffset(sampler2D image, vec2 uv, ivec2 offset) | Reads a constant number of pixels away from uv.
vec4 textureLodOffset(sampler2D image, vec2 uv, float level, ivec2 offset) | textureLod, a constant number of pixels away.
vec4 textureGather(sampler2D image, vec2 uv) | The red of the four pixels around uv.
vec4 texelFetch(sampler2D image, ivec2 pixel, int level) | Reads one pixel, with no filtering or wrapping.
vec4 texelFetchOffset(sampler2D image, ivec2 pixel, int level, ivec2 offset) | texelFetch, a constant number of pixels away.
ivec2 textureSize(sampler2D image, int level) | The size of a picture, in pixels.
uvec4 imageLoad(uimage2D image, ivec2 pixel) | Reads one pixel of an image.
void imageStore(uimage2D image, ivec2 pixel, uvec4 value) | Writes one pixel of an image.
uint imageAtomicAdd(uimage2D image, ivec2 pixel, uint value) | Adds to a pixel, and gives what it held before.
T dFdx(T x) | How much x changes from one pixel to the next on its right.
T dFdy(T x) | How much x changes from one pixel to the next above it.
T fwidth(T x) | abs(dFdx(x)) + abs(dFdy(x)): about one pixel, in the units of x.`;

const VARIABLES = `
vec4 gl_FragCoord | xy is the centre of this pixel, counted from the bottom left.
vec4 gl_FragColor | The colour of this pixel.
float gl_FragDepth | The depth of this pixel.
bool gl_FrontFacing | Whether the triangle faces the viewer.
vec2 gl_PointCoord | The place within a point, from 0 to 1.`;

const KEYWORDS = `void bool int uint float vec2 vec3 vec4 ivec2 ivec3 ivec4 uvec2 uvec3 uvec4 bvec2 bvec3 bvec4
  mat2 mat3 mat4 sampler1D sampler2D sampler3D samplerCube struct const uniform varying in out inout layout flat
  precision highp mediump lowp if else for while do switch case default break continue return discard true false`;

const GENERIC_TYPES: Record<string, string> = {
  T: 'genType',
  I: 'genIType',
  U: 'genUType',
  V: 'vec',
  B: 'bvec',
  M: 'mat',
};

function namesOf(table: string, kind: Name['kind']): Name[] {
  return table
    .trim()
    .split('\n')
    .flatMap((row) => {
      const [forms = '', comment = ''] = row.split(' | ');
      return forms.split('; ').map((form) => ({
        name: form.split(/[ (]/)[1] ?? '',
        kind,
        detail: form.replace(/\b[TIUVBM]\b/g, (letter) => GENERIC_TYPES[letter] ?? letter),
        comment,
      }));
    });
}

export const GLSL_NAMES: Name[] = [
  ...namesOf(FUNCTIONS, 'function'),
  ...namesOf(VARIABLES, 'variable'),
  ...KEYWORDS.split(/\s+/).map((name): Name => ({ name, kind: 'keyword', detail: name, comment: '' })),
];
