local function write_file(name, mode, text)
  local file <close> = assert(io.open(name, mode))
  assert(file:write(text))
end
local function part_name(number) return ("part-%d.txt"):format(number) end

local function read_part()
  local lines = {}
  for line in io.lines() do
    lines[#lines + 1] = line
    if #lines == 1000 then break end
  end
  return lines[1] and table.concat(lines, "\n") .. "\n"
end

local part_count = 0
for text in read_part do
  write_file(part_name(part_count), "wb", text)
  part_count = part_count + 1
end

local function describe(name)
  local file <close> = assert(io.open(name, "rb"))
  local text = file:read("a")
  print(("%s %d %d"):format(name, #text, (text:find("Tea", 1, true) or 0) - 1))
  return text
end

write_file("archive.txt", "wb", "")
for number = 0, part_count - 1 do write_file("archive.txt", "ab", describe(part_name(number))) end
describe("archive.txt")
