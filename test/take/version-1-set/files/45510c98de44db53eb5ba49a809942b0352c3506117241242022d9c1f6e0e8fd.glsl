uniform vec3 tint = vec3(0.0, 0.6, 0.2);
uniform float beat;
void main() { gl_FragColor = vec4(tint * (0.6 + 0.4 * cos(beat * 3.0)), 1.0); }
