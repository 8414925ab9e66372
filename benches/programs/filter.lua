local byte, char, unpack = string.byte, string.char, table.unpack
local between = true
for chunk in io.lines(nil, 4096) do
  local bytes, count = {byte(chunk, 1, -1)}, 0
  for i = 1, #bytes do
    local c = bytes[i]
    if not (between and c == 32) then
      if between and c >= 97 and c <= 122 then c = c - 32 end
      count = count + 1
      bytes[count] = c
      between = c == 32 or c == 10
    end
  end
  io.write(char(unpack(bytes, 1, count)))
end
