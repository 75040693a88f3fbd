void run_calls(const char *part);
