# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Bash completion for sercos. Commands, options and arguments come from the tool's own help.

# Offer the lines of standard input. Not compgen -W, which would expand a drive's name.
_sercos_offer()
{
	local word

	while IFS= read -r word; do
		printf -v word %q "$word"
		[[ $word != "''" && ${word,,} == "${current,,}"* ]] && COMPREPLY+=("$word")
	done
}

_sercos_drives()
{
	"$tool" status --json ${ring:+--ring "$ring"} 2>/dev/null |
		grep -oE '"address": [0-9]+, "name": "([^"\\]|\\.)*"' |
		sed -E 's/"address": ([0-9]+), "name": "(.*)"/\1\n\2/; s/\\(.)/\1/g'
}

# _sercos_value PLACEHOLDER [OPTION]
_sercos_value()
{
	local words=''

	case ${2-}:$1 in
	--ring:*) words=$(compgen -G '/dev/sercos[0-9]*' | tr -dc '0-9\n') ;;
	--baud:*) words='2 4 8 16' ;;
	--edge:*) words='rising falling' ;;
	--input:*) words='1 2' ;;
	--set:SET) words='list writable probe' ;;
	--element:*) words='status name attribute unit minimum maximum value' ;;
	:N) words='0 1 2 3 4' ;;
	:DRIVES*) words='generic@1 s700@1 bmaxx@1 v-regler@1' ;;
	*:FILE* | *:DIR*) compopt -o default 2>/dev/null ;;
	*:DRIVE* | *:CHANNEL*) _sercos_offer < <(_sercos_drives) ;;
	:[a-z]*) words=$1 ;;
	esac
	_sercos_offer <<<"${words// /$'\n'}"
}

# The next argument, by each form in the usage line that suits the arguments so far.
_sercos_argument()
{
	local usage=${help%%$'\n'*} form forms parts index

	usage=${usage#*\[OPTION\]...}
	IFS='|' read -ra forms <<<"${usage//[][]/}"
	for form in "${forms[@]}"; do
		read -ra parts <<<"$form"
		index=${#arguments[@]}
		((index == 0)) || [[ ${parts[0]} != [[:lower:]]* || ${parts[0]} == "${arguments[0]}" ]] ||
			continue
		if ((index < ${#parts[@]})); then
			_sercos_value "${parts[index]}"
		elif [[ ${parts[-1]} == *... ]]; then
			_sercos_value "${parts[-1]}"
		fi
	done
}

_sercos()
{
	local tool=${1/#\~/$HOME} current=${COMP_WORDS[COMP_CWORD]} command='' ring='' option=''
	local help index word placeholder='' arguments=() LC_COLLATE=C

	COMPREPLY=()
	help=$("$tool" --help 2>/dev/null) || return
	# Bash makes three words of --name=value.
	[[ $current == = ]] && current=''
	for ((index = 1; index < COMP_CWORD; index++)); do
		word=${COMP_WORDS[index]}
		[[ $word == -r ]] && word=--ring
		if [[ $word == = ]]; then
			continue
		elif [[ $option ]]; then
			[[ $option == --ring ]] && ring=$word
			option=''
		elif [[ $word == -- && $help == *'[-- COMMAND'* ]]; then
			declare -F _command_offset >/dev/null && _command_offset $((index + 1))
			return
		elif [[ $word == -r* ]]; then
			ring=${word#-r}
		elif [[ $word == --* ]]; then
			[[ $help =~ $'\n'"  $word "([A-Z]+) ]] && option=$word placeholder=${BASH_REMATCH[1]}
		elif [[ $command ]]; then
			arguments+=("$word")
		elif [[ $word != help ]]; then
			command=$word
			help=$("$tool" help "$command" 2>/dev/null) || return
		fi
	done

	if [[ $option ]]; then
		_sercos_value "$placeholder" "$option"
	elif [[ $current == -* ]]; then
		_sercos_offer < <(sed -nE '/^Options:/,$s/^  (--[a-z-]+) .*/\1/p' <<<"$help")
	elif [[ $command ]]; then
		_sercos_argument
	else
		_sercos_offer < <(sed -nE 's/^  ([a-z][a-z-]*) .*/\1/p; $a help' <<<"$help")
	fi
}

complete -F _sercos sercos
