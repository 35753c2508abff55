-- Helpers for working on the open session. The first argument of every script is the work folder.

local daw = { RATE = 48000, SECONDS = 20, folder = arg[1] .. "/session" }

-- The id of the export preset in config/export/raw.preset.
local RAW_PRESET = "0c7a7017-0000-4000-8000-000000000001"

-- Prints a line with a prefix, by which sandbox.sh tells it from Ardour's own messages.
function daw.report(format, ...)
    print("report: " .. format:format(...))
end

function daw.open()
    assert(load_session(daw.folder, "session"), "Ardour cannot open the session")
end

function daw.save()
    assert(Session:save_state("", false, false, false, false, false) == 0, "Ardour cannot save")
end

function daw.synth()
    local synth = Session:route_by_name("Synth"):nth_plugin(0):to_insert()
    assert(not synth:isnil(), "Ardour has not loaded Octavolt")
    return synth
end

-- Returns Ardour's index for the parameter with this name.
function daw.parameter(name)
    local plugin = daw.synth():plugin(0)
    for index = 0, plugin:parameter_count() - 1 do
        if plugin:parameter_label(index) == name then
            return index
        end
    end
    error("Octavolt has no parameter named " .. name)
end

-- Returns the names of the patch parameters, by Ardour's index. The other parameters carry MIDI messages.
function daw.patch_parameters()
    local plugin, names = daw.synth():plugin(0), {}
    for index = 0, plugin:parameter_count() - 1 do
        local name = plugin:parameter_label(index)
        if name ~= "Program" and name ~= "hidden" and not name:find("^MIDI CC ") then
            names[index] = name
        end
    end
    return names
end

function daw.set_mode(index, mode)
    local id = Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, index)
    daw.synth():to_automatable():automation_control(id, false):set_automation_state(mode)
end

-- Writes the master bus to `name`.raw, as interleaved 32-bit floats.
function daw.export(name)
    local export = Session:simple_export()
    assert(export:set_preset(RAW_PRESET), "Ardour has not found the export preset")
    export:set_folder(arg[1])
    export:set_name(name)
    export:set_range(0, daw.SECONDS * daw.RATE)
    assert(export:run_export(), "the export failed")
end

return daw
