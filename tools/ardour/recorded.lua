-- Lists each parameter whose automation has more than the two points that Ardour adds when it is armed.

local daw = require("daw")

daw.open()
for index, name in pairs(daw.patch_parameters()) do
    local _, points = ARDOUR.LuaAPI.plugin_automation(daw.synth(), index)
    if points:size() > 2 then
        daw.report("%s", name)
    end
end
close_session()
