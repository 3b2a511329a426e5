// Preloaded into a run, this prints how each file is created, through MPI's profiling interface.
#include <mpi.h>

#include <cstdio>

extern "C" int MPI_File_open(MPI_Comm comm, const char* filename, int amode, MPI_Info info,
                             MPI_File* fh) {
    char stripes[32] = "unset";
    int found = 0;
    if (info != MPI_INFO_NULL) {
        PMPI_Info_get(info, "striping_factor", sizeof stripes - 1, stripes, &found);
    }
    if ((amode & MPI_MODE_CREATE) != 0 && (amode & MPI_MODE_EXCL) != 0) {
        std::fprintf(stderr, "created with stripes %s\n", stripes);
    }
    return PMPI_File_open(comm, filename, amode, info, fh);
}
