-- Prints what Neovim knows of the open buffer as JSON.
local ok, failure = pcall(function()
  assert(vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end), "No diagnostic came.")
  local found = vim.diagnostic.get(0)[1]
  local answers = vim.lsp.buf_request_sync(0, "textDocument/hover", {
    textDocument = { uri = vim.uri_from_bufnr(0) },
    position = { line = found.lnum, character = found.col },
  }, 60000)
  io.stdout:write(vim.fn.json_encode({
    rule = found.code,
    line = vim.fn.getline(found.lnum + 1),
    hover = answers[next(answers)].result.contents.value,
  }))
end)
if not ok then io.stderr:write(failure) end
vim.cmd(ok and "qa!" or "cquit 1")
