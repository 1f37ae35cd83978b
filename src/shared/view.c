/* The function behind the view kdsp_shared_graphs. */
#include "postgres.h"

#include "funcapi.h"
#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "files.h"

PG_FUNCTION_INFO_V1(kdsp_shared_files);
Datum kdsp_shared_files(PG_FUNCTION_ARGS) {
    if (SRF_IS_FIRSTCALL()) {
        FuncCallContext *first = SRF_FIRSTCALL_INIT();
        MemoryContext caller = MemoryContextSwitchTo(first->multi_call_memory_ctx);

        if (get_call_result_type(fcinfo, NULL, &first->tuple_desc) != TYPEFUNC_COMPOSITE)
            elog(ERROR, "return type must be a row type");
        BlessTupleDesc(first->tuple_desc);
        first->user_fctx = list_shared_files();
        MemoryContextSwitchTo(caller);
    }

    FuncCallContext *context = SRF_PERCALL_SETUP();
    while (context->user_fctx != NIL) {
        const SharedFile *file = llast((List *)context->user_fctx);

        context->user_fctx = list_delete_last(context->user_fctx);
        if (file->kind == FILE_REFUSAL)
            continue;

        Datum values[] = {ObjectIdGetDatum(file->place.database),
                          ObjectIdGetDatum(file->place.toast_table),
                          Int64GetDatum(file->size),
                          TimestampTzGetDatum(file->last_used),
                          BoolGetDatum(file->kind == FILE_IMAGE),
                          CStringGetTextDatum(file->path)};
        bool nulls[lengthof(values)] = {false};

        SRF_RETURN_NEXT(context,
                        HeapTupleGetDatum(heap_form_tuple(context->tuple_desc, values, nulls)));
    }
    SRF_RETURN_DONE(context);
}
