/* A handle that counts its references. */
typedef struct blob blob;
blob *blob_new(void);
blob *blob_retain(blob *b);
int blob_size(const blob *b);
void blob_release(blob *b);
