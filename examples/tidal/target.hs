-- In BootTidal.hs, put these lines in place of the one that begins `tidal <- startTidal`.
-- Every event then goes to SuperDirt as before, and to:  glisten --osc 9000 orbits.glsl
let glisten = superdirtTarget {oName = "glisten", oPort = 9000, oBusPort = Nothing, oHandshake = False}
tidal <- startStream defaultConfig [(superdirtTarget, [superdirtShape]), (glisten, [superdirtShape])]
