const vec3 base = vec3(0.0);
