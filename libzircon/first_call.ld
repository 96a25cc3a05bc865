/* Gathers the code that a process runs as it loads the library and makes its first call.

   Linux maps code 64 KiB at a time. Left where the compiler puts them, these functions cost a dozen
   faults and most of a mebibyte. The patterns match pieces of mangled names, and one that is out of
   date only costs time: `make bench B=first_call` shows it. */

SECTIONS {
  .text.first_call : {
    *(.text.zirconia_copy .text.*___rust_*alloc* .text.*private_heap* .text.*7on_load*)
    *(.text.*4core3str* .text.*4core3num* .text.*4core3fmt3num* .text.*4core3fmt5write*)
    *(.text.*12pad_integral* .text.*6memchr* .text.*5alloc3fmt* .text.*5alloc6string*)
    *(.text.*5alloc3ffi* .text.*5alloc7raw_vec* .text.*4sync4once* .text.*9once_lock* .text.*rustix*)
    *(.text.*6zircon5arena5cache* .text.*6zircon5arena7context* .text.*6zircon5arena5field*)
    *(.text.*6zircon5arena7journal* .text.*6zircon5arena4list* .text.*6zircon5arena6region*)
    *(.text.*6zircon5arena3txn*)
    *(.text.*4host11descriptors* .text.*4host11system_file* .text.*4host12signal_stack*)
    *(.text.*4host5fault* .text.*4host6thread* .text.*4host7process* .text.*4file6disown*)
    *(.text.*6object6caller* .text.*6object4base* .text.*6object12handle_table* .text.*6object6system*)
    *(.text.*4task10membership* .text.*4task3job* .text.*4task7process* .text.*4task6thread*)
    *(.text.*4task4vdso* .text.*4task7profile* .text.*has_*debugger* .text.*6launch8conclude*)
    *(.text.*11dismiss_all* .text.*6Buffer7discard* .text.*7Extents5sweep*)
    *(.text.close .text.*9interpose* .text.*6FnOnce9call_once* .text.*4task6warden*)
    *(.text.*5trace7observe* .text.*6Tracer4find* .text.*inherited_switch* .text.*11review_exit*)
    *(.text.*sanitizers* .text.*4host5tools* .text.*4host7library* .text.*4args4unix*)
    *(.text.*4task7service* .text.*4task6rounds* .text.*8schedule6patrol*)
  }
} INSERT BEFORE .text;
