const vec3 base = vec3(1.0, 0.0, 0.0);
