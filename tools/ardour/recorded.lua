-- Names each parameter whose lane has more than the two points that Ardour adds when it is armed.

local daw = require("daw")

daw.open()
for index, name in pairs(daw.lanes()) do
    local _, points = ARDOUR.LuaAPI.plugin_automation(daw.synth(), index)
    if points:size() > 2 then
        daw.report("%s", name)
    end
end
close_session()
