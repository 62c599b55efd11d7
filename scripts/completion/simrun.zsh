#compdef simrun
# Completion for zsh. The program itself says what may come next.

local -a answer whole unfinished
local line result=1
answer=("${(@f)$(${(Q)~words[1]} --complete "${(@Q)words[2,CURRENT-1]}" "$PREFIX" 2>/dev/null)}")
for line in "${(@)answer[2,-1]}"; do
  line=${${line/$'\t'/:}%:}
  if [[ ${line%%:*} == *[.=] ]]; then unfinished+=("$line"); else whole+=("$line"); fi
done
_describe simrun whole -- unfinished -S '' && result=0
# What follows "=" is a value, which may be a file's name.
if compset -P '*=' || [[ $answer[1] != words ]]; then
  _files && result=0
fi
return result
