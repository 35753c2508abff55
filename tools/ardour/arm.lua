-- Puts the lane of every parameter of the sound into Latch mode, and saves.

local daw = require("daw")

daw.open()
for index in pairs(daw.lanes()) do
    daw.set_mode(index, ARDOUR.AutoState.Latch)
end
daw.save()
close_session()
