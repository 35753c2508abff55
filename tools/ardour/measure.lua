-- Fails unless every export has signal and every edit changes it audibly.

local daw = require("daw")

local MIN_LEVEL_DBFS = -40
-- The smallest difference that an edit must make, relative to the level before the edit.
local MIN_CHANGE_DB = -30

local function samples(name)
    local file = assert(io.open(("%s/%s.raw"):format(arg[1], name), "rb"))
    local bytes, values = file:read("a"), {}
    file:close()
    assert(#bytes == daw.SECONDS * daw.RATE * 2 * 4, name .. " has the wrong length")
    for at = 1, #bytes, 4 do
        values[#values + 1] = string.unpack("f", bytes, at)
    end
    return values
end

-- Returns the RMS level in dB of `sound`, or of its difference from `other`.
local function level(sound, other)
    local sum = 0
    for n, value in ipairs(sound) do
        sum = sum + (value - (other and other[n] or 0)) ^ 2
    end
    return 10 * math.log(sum / #sound, 10)
end

local before
for _, name in ipairs({ "default", "resonant", "automated" }) do
    local sound = samples(name)
    local loudness = level(sound)
    daw.report("%s: %.1f dBFS RMS", name, loudness)
    assert(loudness > MIN_LEVEL_DBFS and loudness < 0, name .. " is silent or out of range")
    if before then
        local change = level(sound, before.sound) - before.loudness
        daw.report("%s: differs from %s by %.1f dB", name, before.name, change)
        assert(change > MIN_CHANGE_DB, name .. " sounds like " .. before.name)
    end
    before = { name = name, sound = sound, loudness = loudness }
end
