# Compiles the files of each of a target's folders as one unit. Most of a file's cost is in the
# library headers that it shares with its neighbours, so this is far quicker.
function(compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${SIMRUN_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME name)
    if(name)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${name})
    endif()
  endforeach()
endfunction()
