#define CATCH_CONFIG_RUNNER
#include "tests/support/catch.hpp"

int main(int argc, char** argv) { return Catch::Session().run(argc, argv); }

#ifdef __SANITIZE_THREAD__
// oneTBB hands its task objects between threads inside a library that the sanitizer cannot see
// into. These two functions only make and free such an object; no code of ours runs under them.
// Its workers free an arena with delete[].
extern "C" const char* __tsan_default_suppressions() {
  return "race:^function_task$\nrace:function_task<*>::function_task(\n"
         "race:^finalize$\nrace:function_task<*>::finalize(\n"
         "race_top:operator delete[]\n";
}
#endif
