-- Drives `qscm lsp` from Neovim, in an empty folder. `editors/check` runs this.
local function ask(method, extra)
  local params = vim.tbl_extend('force', vim.lsp.util.make_position_params(0, 'utf-16'), extra or {})
  local _, response = next(vim.lsp.buf_request_sync(0, 'textDocument/' .. method, params, 20000))
  return assert(response.result, method)
end

local function wait_for_messages(count)
  assert(vim.wait(20000, function() return #vim.diagnostic.get(0) == count end), 'messages: ' .. count)
  return vim.diagnostic.get(0)
end

local function check()
  vim.fn.writefile({ '; Twice as much.', '(def (double n) (* 2 n))' }, 'lib.qscm')
  vim.fn.writefile({ '(import "lib")', '(cons "😀" (duble #())' }, 'main.qscm')
  vim.fn.writefile({ '#!/usr/bin/env -S qscm run --', '(import "lib") (double 1)' }, 'tool')
  vim.cmd('syntax on | edit main.qscm')
  assert(wait_for_messages(1)[1].col == #'(cons "😀" (')
  assert(vim.fn.synIDattr(vim.fn.synID(2, #'(cons "😀" (duble #(', 1), 'name') == 'Character')

  vim.cmd('silent make!')
  local listed = vim.fn.getqflist()[1]
  assert(listed.valid == 1 and listed.lnum == 2 and listed.text == '`duble` is not defined')

  vim.api.nvim_win_set_cursor(0, { 2, #'(cons "😀" (d' })
  local range = vim.lsp.util.make_range_params(0, 'utf-16').range
  local fixes = ask('codeAction', { range = range, context = { diagnostics = {} } })
  vim.lsp.util.apply_workspace_edit(fixes[1].edit, 'utf-16')
  wait_for_messages(0)

  vim.api.nvim_win_set_cursor(0, { 2, #'(cons "😀" (d' })
  assert(ask('hover').contents.value:find('Twice as much.', 1, true))
  assert(ask('definition').uri:match('/lib.qscm$'))
  vim.lsp.util.apply_workspace_edit(ask('rename', { newName = 'twice' }), 'utf-16')
  vim.cmd('silent wall')
  assert(vim.fn.readfile('lib.qscm')[2] == '(def (twice n) (* 2 n))')
  assert(vim.fn.readfile('main.qscm')[2] == '(cons "😀" (twice #())')
  assert(vim.fn.readfile('tool')[2] == '(import "lib") (twice 1)')
  vim.cmd('edit tool')
  assert(vim.bo.filetype == 'qscm')
end

local passed, why = pcall(check)
io.stderr:write(passed and 'Neovim: passed\n' or 'Neovim: ' .. tostring(why) .. '\n')
vim.cmd(passed and 'qall!' or 'cquit')
