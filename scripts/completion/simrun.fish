# Completion for fish. The program itself says what may come next.

function __simrun_complete
    set -l words (commandline --current-process --cut-at-cursor --tokenize)
    set -l typed (commandline --current-token --cut-at-cursor)
    set -l program (string replace --regex '^~/' "$HOME/" -- $words[1])
    set -l answer ($program --complete $words[2..] "$typed" 2>/dev/null)
    string join \n -- $answer[2..]
    # What follows "=" is a value, which may be a file's name.
    if set -l parts (string split --max 1 = -- "$typed")
        string join \n -- $parts[1]=(__fish_complete_path "$parts[2]")
    else if test "$answer[1]" != words
        __fish_complete_path "$typed"
    end
end

complete --command simrun --no-files --arguments '(__simrun_complete)'
