// A lamp for each of ORCA's channels 0 to 7:  glisten --orca lamps.glsl
uniform vec2 resolution;
uniform vec4 orca[36]; // envelope, pitch, velocity, count

void main() {
    vec2 uv = gl_FragCoord.xy / resolution;
    vec3 colour = vec3(0.0);
    for (int channel = 0; channel < 8; channel++) {
        vec4 voice = orca[channel];
        vec2 place = vec2((float(channel) + 0.5) / 8.0, clamp((voice.y - 24.0) / 72.0, 0.1, 0.9));
        float gap = length((uv - place) * resolution / resolution.y);
        vec3 hue = 0.6 + 0.4 * cos(0.52 * voice.y + vec3(0.0, 2.1, 4.2));
        colour += hue * (0.05 + voice.x * voice.z) * 0.004 / (0.001 + gap * gap);
    }
    gl_FragColor = vec4(colour, 1.0);
}
