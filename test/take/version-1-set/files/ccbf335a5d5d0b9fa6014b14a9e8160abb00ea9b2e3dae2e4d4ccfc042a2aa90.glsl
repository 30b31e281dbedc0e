uniform sampler2D prev_layer;
uniform vec2 resolution;
uniform float m0;
void main() {
  vec2 uv = gl_FragCoord.xy / resolution;
  gl_FragColor = vec4(texture2D(prev_layer, uv).rgb + vec3(0.0, uv.y * m0, 0.0), 1.0);
}
