# shellcheck shell=bash
# Completion for bash. The program itself says what may come next.

_simrun() {
  local words=() answer=() index word
  # Bash makes words of "=" and ":", so those are joined to their neighbours again.
  for ((index = 1; index <= COMP_CWORD; index++)); do
    word=${COMP_WORDS[index]}
    if ((index > 1)) && [[ $word == [=:] || ($word && ${COMP_WORDS[index - 1]} == [=:]) ]]; then
      words[-1]+=$word
    else
      words+=("$word")
    fi
  done
  COMPREPLY=()
  if [[ ${words[-1]} == *=* ]]; then
    compopt -o default # a value, which may be a file's name
    return
  fi
  mapfile -t answer < <("${1/#\~\//$HOME/}" --complete "${words[@]}" 2>/dev/null)
  for word in "${answer[@]:1}"; do
    COMPREPLY+=("${word%%$'\t'*}")
  done
  [[ ${COMPREPLY[0]:-} != *[.=] ]] || compopt -o nospace
  [[ ${answer[0]:-} != words ]] || return 0
  if ((${#COMPREPLY[@]})); then
    compopt -o filenames
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$2")
  else
    compopt -o default
  fi
}

complete -F _simrun simrun
