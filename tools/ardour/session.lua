-- Makes a session with Octavolt on a MIDI track that plays the MIDI file arg[2].

local daw = require("daw")

local function read(path)
    local file = assert(io.open(path, "rb"))
    local contents = file:read("a")
    file:close()
    return contents
end

local function write(path, contents)
    assert(assert(io.open(path, "wb")):write(contents):close())
end

local function add_track()
    local plugin = ARDOUR.LuaAPI.new_plugin_info("Octavolt", ARDOUR.PluginType.VST3)
    assert(not plugin:isnil(), "Ardour's scan has not found Octavolt")
    local midi = ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1)
    local stereo = ARDOUR.ChanCount(ARDOUR.DataType("audio"), 2)
    Session:new_midi_track(midi, stereo, true, plugin, nil, nil, 1, "Synth",
        ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, false, false)
end

-- Adds the MIDI file by editing the closed session's XML, because only Ardour's GUI can import a file.
local function add_tune(midi_file)
    local TICKS_PER_SECOND = 2 * 1920
    local source = '<Source name="tune.mid" type="midi" flags="" id="900001" origin=""/>'
    local region = ('<Region name="Tune" type="midi" id="900002" start="b0" length="b%d@b0"'
        .. ' source-0="900001" master-source-0="900001"/>'):format(daw.SECONDS * TICKS_PER_SECOND)
    local path = daw.folder .. "/session.ardour"
    local xml, sources = read(path):gsub("<Sources/>", "<Sources>" .. source .. "</Sources>")
    local xml, playlists = xml:gsub("(<Playlist [^>]*)/>", "%1>" .. region .. "</Playlist>")
    assert(sources == 1 and playlists == 1, "the session file is not laid out as expected")
    write(daw.folder .. "/interchange/session/midifiles/tune.mid", read(midi_file))
    write(path, xml)
end

assert(create_session(daw.folder, "session", daw.RATE), "Ardour cannot create a session")
add_track()
-- Disconnect the master bus. The Dummy backend's output latency varies between starts, and Ardour shifts its blocks by
-- that latency and reads automation at their edges, so connected exports would differ.
Session:master_out():output():disconnect_all(nil)
daw.save()
close_session()
add_tune(arg[2])
