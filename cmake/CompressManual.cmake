# Runs in CPack, before the files are packed: Debian wants its manual pages compressed.
file(GLOB_RECURSE pages "${CPACK_TEMPORARY_DIRECTORY}/tracekc.1")
execute_process(COMMAND gzip -9 --no-name --force ${pages} INPUT_FILE /dev/null OUTPUT_QUIET
                COMMAND_ERROR_IS_FATAL ANY)
