# shellcheck shell=bash
# Completion for msnip. It does not need the bash-completion package.

# Prints what may stand in a place: words, <file> or <interface>. A place is "COMMAND" for an
# operand, "COMMAND -" for an option, or "COMMAND OPTION" for a value. It fails if there is no such
# place, as after a switch.
_msnip_choices() {
  case $1 in
    # @PLACES@
    *) return 1 ;;
  esac
}

_msnip() {
  local command=${COMP_WORDS[1]} word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}
  local choices

  # Bash splits --format=json into three words.
  if [[ $word == = ]]; then
    word=
  elif [[ $before == = ]]; then
    before=${COMP_WORDS[COMP_CWORD - 2]}
  fi

  if ((COMP_CWORD == 1)); then
    choices="$(_msnip_choices help) --help --version"
  elif [[ $before == -?* ]] && choices=$(_msnip_choices "$command $before"); then
    :
  elif [[ $word == -* ]]; then
    choices=$(_msnip_choices "$command -")
  else
    choices=$(_msnip_choices "$command")
  fi

  COMPREPLY=()
  case $choices in
    '<file>') compopt -o default ;;
    '<interface>') mapfile -t COMPREPLY < <(cd /sys/class/net 2>/dev/null && compgen -d -- "$word") ;;
    *) mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word") ;;
  esac
}

complete -F _msnip msnip
