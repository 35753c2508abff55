-- Sets Resonance, automates Cutoff and saves, with an export of every stage.

local daw = require("daw")

local RESONANCE = 0.6
-- The automation points, as seconds and normalized values.
local SWEEP = { { 0, 1.0 }, { 8, 0.3 }, { 16, 1.0 } }

local function automate(name, points)
    local index = daw.parameter(name)
    local automation = ARDOUR.LuaAPI.plugin_automation(daw.synth(), index)
    for _, point in ipairs(points) do
        automation:add(Temporal.timepos_t(point[1] * daw.RATE), point[2], false, false)
    end
    daw.set_mode(index, ARDOUR.AutoState.Play)
end

daw.open()
daw.export("default")
assert(ARDOUR.LuaAPI.set_processor_param(daw.synth(), daw.parameter("Filter Resonance"), RESONANCE))
daw.export("resonant")
automate("Filter Cutoff", SWEEP)
daw.export("automated")
daw.save()
close_session()
