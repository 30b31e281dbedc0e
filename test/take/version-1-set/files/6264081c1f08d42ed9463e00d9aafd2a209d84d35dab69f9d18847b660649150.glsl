uniform sampler2D prev_layer;
uniform sampler2D backbuffer;
uniform vec2 resolution;
uniform float gain = 0.5; // 0..1 smooth 0.5
void main() {
  vec2 uv = gl_FragCoord.xy / resolution;
  gl_FragColor = vec4(mix(texture2D(prev_layer, uv).rgb, texture2D(backbuffer, uv).gbr, 0.4 * gain), 1.0);
}
