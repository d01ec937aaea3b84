# shellcheck shell=bash disable=SC2154
# Completes hedgerow and hedgerowd. By a command's words, such as "hedgerow language", the tables
# give its commands, options and arguments; by those words and an option, its value and choices.

# Offers the lines of standard input that begin with the word so far.
_hedgerow_offer() {
  local line
  while IFS= read -r line; do
    [[ -z $line || $line != "$current"* ]] || COMPREPLY+=("$(printf %q "$line")")
  done
}

# Offers the names that `hedgerow list` or `hedgerow language list` gives.
_hedgerow_offer_names() {
  _hedgerow_offer < <("${COMP_WORDS[0]}" "${connection[@]}" --timeout 2 --json "$@" 2>/dev/null |
    grep -o '{"name":"[^"\\]*"' | cut -d '"' -f 4)
}

# Offers what may stand for an option or argument, given its name and that of its value.
_hedgerow_offer_values() {
  local choices=${_hedgerow_choices[$command $1]-}
  if [[ $choices ]]; then
    _hedgerow_offer <<<"${choices// /$'\n'}"
  elif [[ $2 == FILE ]]; then
    compopt -o default 2>/dev/null
  elif [[ $2 == DIR ]]; then
    compopt -o dirnames 2>/dev/null
  elif [[ $2 == DOC && $command != *\ create && $command != *\ load ]]; then
    _hedgerow_offer_names list
  elif [[ $1 == --language || ($1 == NAME && $command != *\ add) ]]; then
    _hedgerow_offer_names language list
  fi
}

_hedgerow() {
  local program=${COMP_WORDS[0]##*/} current=${COMP_WORDS[COMP_CWORD]}
  local command=$program words=() connection=() arguments=() option="" given=0 i word
  COMPREPLY=()

  # Bash cuts words at = and :, as in --server=host:7411.
  for ((i = 1; i < COMP_CWORD; i++)); do
    word=${COMP_WORDS[i]}
    if ((i > 1)) && [[ $word == : || ${COMP_WORDS[i - 1]} == : ]]; then
      words[-1]+=$word
    elif [[ $word != = ]]; then
      words+=("$word")
    fi
  done
  [[ $current != = ]] || current=""

  for word in "${words[@]}"; do
    if [[ $option ]]; then
      [[ ! $option =~ ^--(server|token-file|tls-ca)$ ]] || connection+=("$option" "$word")
      option=""
    elif [[ $word == --tls ]]; then
      connection+=("$word")
    elif [[ $word == --* ]]; then
      [[ ! ${_hedgerow_values[$command $word]-${_hedgerow_values[$program $word]-}} ]] || option=$word
    elif [[ " ${_hedgerow_commands[$command]-} " == *" $word "* ]]; then
      command+=" $word"
    else
      given=$((given + 1))
    fi
  done

  if [[ $option ]]; then
    _hedgerow_offer_values "$option" \
      "${_hedgerow_values[$command $option]-${_hedgerow_values[$program $option]}}"
  elif [[ $current == -* || $command == hedgerowd ]]; then
    word=${_hedgerow_options[$command]-${_hedgerow_options[$program]}}
    _hedgerow_offer <<<"${word// /$'\n'}"
  elif [[ ${_hedgerow_commands[$command]-} ]]; then
    _hedgerow_offer <<<"${_hedgerow_commands[$command]// /$'\n'}"
  else
    read -r -a arguments <<<"${_hedgerow_arguments[$command]-}"
    _hedgerow_offer_values "${arguments[given]-}" "${arguments[given]-}"
  fi
}
