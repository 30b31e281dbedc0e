// Four octaves of keys as columns of light, with two knobs:  glisten --midi keys.glsl
uniform vec2 resolution;
uniform float beat;
uniform float notes[128];
uniform float hue = 0.6;   // 0..1 cc1 smooth
uniform float reach = 1.0; // 0.2..2 cc7 smooth

void main() {
    vec2 uv = gl_FragCoord.xy / resolution;
    float key = 36.0 + 48.0 * uv.x;
    float height = 0.03 + reach * notes[int(key)];
    float column = smoothstep(0.0, 0.2, 0.5 - abs(fract(key) - 0.5)) * (1.0 - smoothstep(0.0, height, uv.y));
    vec3 colour = 0.6 + 0.4 * cos(6.2832 * (hue + floor(key) / 48.0 + vec3(0.0, 0.33, 0.67)));
    gl_FragColor = vec4(colour * (column + 0.1 * uv.y * (1.0 - fract(beat))), 1.0);
}
