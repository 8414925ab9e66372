-- Copy this to ~/.config/nvim/plugin/. It needs Neovim 0.7 or later.
vim.cmd('autocmd BufRead,BufNewFile *.qscm set filetype=qscm')
-- A script may have no extension, and then its `#!` line says what it is.
vim.api.nvim_create_autocmd('BufRead', { callback = function(event)
  local line = vim.api.nvim_buf_get_lines(event.buf, 0, 1, false)[1] .. ' '
  if line:find('^#! ?/') and line:find('[/ ]qscm%s') then vim.bo[event.buf].filetype = 'qscm' end
end })

local started
local function attach(buffer)
  local client = { name = 'qscm', cmd = { 'qscm', 'lsp' }, root_dir = vim.fn.getcwd() }
  if vim.lsp.start then return vim.lsp.start(client) end
  started = started or vim.lsp.start_client(client)
  vim.lsp.buf_attach_client(buffer, started)
end

vim.api.nvim_create_autocmd('FileType', { pattern = 'qscm', callback = function(event)
  vim.cmd([[
    setlocal commentstring=;\ %s iskeyword=33,36-39,42-58,60-255 omnifunc=v:lua.vim.lsp.omnifunc
    setlocal makeprg=qscm\ check\ --format\ short\ %:S errorformat=%f:%l:%c:\ %m
  ]])
  -- Later, because setting the file type goes on to clear the syntax.
  vim.schedule(function() vim.api.nvim_buf_call(event.buf, function() vim.cmd([[
    syntax match Comment /;.*/
    syntax match Character /#./
    syntax region String start=/"/ skip=/\\./ end=/"/
    syntax keyword Keyword def do fun if let and or cond else loop import when unless for letrec record match test
    syntax keyword Keyword raise try finally escape set! provide debug
  ]]) end) end)
  attach(event.buf)
end })
