/*{ "IMPORTED": { "card": { "PATH": "card.png" } } }*/
void main() { gl_FragColor = IMG_NORM_PIXEL(card, vec2(0.5)); }
