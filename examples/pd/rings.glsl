// Played by controls.pd:  glisten --net --params 4 rings.glsl
uniform float time;
uniform vec2 resolution;
uniform float m0; // colour
uniform float m1; // rings
uniform float m2; // twist
uniform float m3; // the envelope of the sound
uniform vec3 tint = vec3(1.0);

void main() {
    vec2 p = (2.0 * gl_FragCoord.xy - resolution) / resolution.y;
    float radius = length(p);
    float petals = m2 * 0.25 * radius * sin(6.0 * atan(p.y, p.x) + 4.0 * radius - time);
    float phase = (radius + petals) * mix(2.0, 10.0, m1) - 0.5 * time;
    float ring = 1.0 - smoothstep(0.0, 0.15 + 0.3 * m3, abs(fract(phase) - 0.5));
    vec3 colour = 0.55 + 0.45 * cos(6.2832 * (m0 + 0.3 * radius + vec3(0.0, 0.33, 0.67)));
    gl_FragColor = vec4(tint * colour * ring * (0.7 + 0.6 * m3), 1.0);
}
