-- Exports the saved session under the name arg[2].

local daw = require("daw")

daw.open()
daw.export(arg[2])
close_session()
