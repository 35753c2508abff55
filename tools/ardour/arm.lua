-- Puts the automation of every patch parameter into Latch mode, and saves.

local daw = require("daw")

daw.open()
for index in pairs(daw.patch_parameters()) do
    daw.set_mode(index, ARDOUR.AutoState.Latch)
end
daw.save()
close_session()
