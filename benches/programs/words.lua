local counts, words = {}, {}
for line in io.lines() do
  for word in line:gmatch("[^ ]+") do counts[word] = (counts[word] or 0) + 1 end
end
for word in pairs(counts) do words[#words + 1] = word end
table.sort(words, function(a, b)
  if counts[a] == counts[b] then return a < b end
  return counts[a] > counts[b]
end)
for _, word in ipairs(words) do io.write(("%7d %s\n"):format(counts[word], word)) end
