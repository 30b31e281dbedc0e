// Plays ../pd/rings.glsl from a pattern:  glisten --osc 9000 ../pd/rings.glsl
(
var glisten = NetAddr("127.0.0.1", ~glistenPort ? 9000);
glisten.sendMsg("/tint", 1.0, 0.6, 0.3);
glisten.sendMsg("/glisten/bpm", TempoClock.tempo * 60);
Routine({
    Pseq([0.1, 0.4, 0.7, 0.9], inf).asStream.do { |colour|
        // With the server's latency as its timetag, the picture changes when the note sounds.
        glisten.sendBundle(Server.default.latency, ["/m0", colour], ["/m1", 1.0.rand], ["/m3", 1]);
        glisten.sendBundle(Server.default.latency + 0.1, ["/m3", 0]);
        0.5.wait;
    };
}).play;
)
