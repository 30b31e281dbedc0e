// A ring for each of Tidal's first four orbits:  glisten --osc 9000 orbits.glsl
uniform vec2 resolution;
uniform float beat;
uniform vec4 tidal[16];        // envelope, note, gain, count
uniform float tidal_shape[16]; // any numeric parameter, by orbit

void main() {
    vec2 p = (2.0 * gl_FragCoord.xy - resolution) / resolution.y;
    float hand = fract(atan(p.x, p.y) / 6.2832 - beat / 4.0); // goes round once a cycle
    vec3 colour = vec3(0.0);
    for (int orbit = 0; orbit < 4; orbit++) {
        float envelope = tidal[orbit].x * tidal[orbit].z;
        float width = 0.012 + 0.06 * envelope * (1.0 + tidal_shape[orbit]);
        float ring = 1.0 - smoothstep(0.6 * width, width, abs(length(p) - 0.2 * float(orbit + 1)));
        vec3 hue = 0.6 + 0.4 * cos(0.52 * tidal[orbit].y + 1.5 * float(orbit) + vec3(0.0, 2.1, 4.2));
        colour += hue * ring * (0.15 + 0.5 * hand * hand + envelope);
    }
    gl_FragColor = vec4(colour, 1.0);
}
