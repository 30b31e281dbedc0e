uniform vec2 resolution;
uniform float time;
uniform float gain = 0.5; // 0..1 smooth 0.5
void main() { gl_FragColor = vec4(gl_FragCoord.xy / resolution * gain, 0.5 + 0.5 * sin(time), 1.0); }
