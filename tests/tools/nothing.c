/* Something to link each library into: see tests/meson.build. */
int main(void)
{
    return 0;
}
