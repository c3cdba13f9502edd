-- A processor for Ardour that plays key 57 at velocity 100 from 0.5 to 1.5 s of the song.
-- A region would do that only by chance: an export does not wait for every track's MIDI to be read.
ardour({ ["type"] = "dsp", name = "One Note", license = "MIT", author = "Sinewright", description = "Plays one note" })

local MESSAGES = { { 24000, { 0x90, 57, 100 } }, { 72000, { 0x80, 57, 64 } } }

function dsp_ioconfig() return { { midi_in = 1, midi_out = 1, audio_in = 0, audio_out = 0 } } end

function dsp_run(_, _, length)
	for _, message in ipairs(MESSAGES) do
		local offset = message[1] - Session:transport_sample()
		if offset >= 0 and offset < length then
			midiout[#midiout + 1] = { time = offset + 1, data = message[2] }
		end
	end
end
