# Copies dygraphs, which makes a report's time plots zoom, into the data folder and the installed
# Python package. Its licence goes with it. Without it, reports have static figures only.
set(SIMRUN_DYGRAPHS /usr/share/javascript/dygraphs/dygraph.min.js
    CACHE FILEPATH "The script of dygraphs 2")
set(SIMRUN_DYGRAPHS_LICENSE /usr/share/doc/libjs-dygraphs/copyright
    CACHE FILEPATH "The licence notice of that script")

set(dygraphs_copy ${PROJECT_BINARY_DIR}/share/simrun/dygraphs)
# Watching for the files makes CMake look again once they have been installed or removed.
file(GLOB awaited CONFIGURE_DEPENDS ${SIMRUN_DYGRAPHS} ${SIMRUN_DYGRAPHS_LICENSE})
if(EXISTS "${SIMRUN_DYGRAPHS}" AND EXISTS "${SIMRUN_DYGRAPHS_LICENSE}")
  configure_file(${SIMRUN_DYGRAPHS} ${dygraphs_copy}/dygraph.min.js COPYONLY)
  configure_file(${SIMRUN_DYGRAPHS_LICENSE} ${dygraphs_copy}/LICENSE.txt COPYONLY)
  install(DIRECTORY ${dygraphs_copy} DESTINATION share/simrun/python/simrun/report)
else()
  file(REMOVE_RECURSE ${dygraphs_copy})
  message(STATUS "Without dygraphs and its licence notice, the plots of reports do not zoom")
endif()
