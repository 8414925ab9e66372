local function insert(tree, key)
  if not tree then return {key, false, false} end
  if key < tree[1] then return {tree[1], insert(tree[2], key), tree[3]} end
  if key > tree[1] then return {tree[1], tree[2], insert(tree[3], key)} end
  return tree
end
local function fold(f, total, tree)
  if not tree then return total end
  return fold(f, f(fold(f, total, tree[2]), tree[1]), tree[3])
end
local total = 0
for n = io.read("n"), 1, -1 do
  local tree, x = false, n
  for _ = 1, 50000 do tree, x = insert(tree, x), (x * 75 + 74) % 65537 end
  total = fold(function(sum, key) return (sum * 31 + key + n) % 1000003 end, total, tree)
end
print(total)
