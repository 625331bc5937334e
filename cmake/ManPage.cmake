# Writes the manual page OUTPUT from the --help texts of PROGRAM, so that the two cannot differ.
function(help_of result)
  execute_process(COMMAND "${PROGRAM}" ${ARGN} --help OUTPUT_VARIABLE text
                  OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  string(REPLACE "${PROGRAM}" "kahan" text "${text}")
  string(REPLACE "\\" "\\e" text "${text}")
  string(REPLACE "-" "\\-" text "${text}")
  string(REPLACE "'" "\\(aq" text "${text}")
  string(REPLACE "^" "\\(ha" text "${text}")
  string(REPLACE "\n." "\n\\&." text "${text}")
  set(${result} ".nf\n${text}\n.fi\n" PARENT_SCOPE)
endfunction()

help_of(overview)
set(page ".TH KAHAN 1 \"\" \"kahan ${VERSION}\" \"User Commands\"
.SH NAME
kahan \\- exact formulas and proofs for Kahan's discretisation of quadratic ODEs
.SH DESCRIPTION
${overview}.SH COMMANDS
")
string(REGEX REPLACE ".*Subcommands:(.*)Example:.*" "\\1" list "${overview}")
string(REGEX MATCHALL "\n  [a-z]+" commands "${list}")
foreach(command IN LISTS commands)
  string(STRIP "${command}" command)
  help_of(text ${command})
  string(APPEND page ".SS kahan ${command}\n${text}")
endforeach()
file(WRITE "${OUTPUT}" "${page}.SH FILES
The manual is in share/doc/kahan, and the examples are in share/kahan/examples, under the prefix of
the installation. The syntax of systems is in docs/system\\-files.md there.
")
